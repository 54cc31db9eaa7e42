import {existsSync} from 'node:fs'
import path from 'node:path'
import {onTestFinished} from 'vitest'
import {afterFile} from './clean-up.js'

const NAMES = ['chromium', 'chromium-browser', 'google-chrome']
const FOLDERS = (process.env.PATH ?? '').split(path.delimiter)
const executablePath =
  process.env.TEST_BROWSER ||
  NAMES.flatMap((name) => FOLDERS.map((folder) => path.join(folder, name))).find((file) => existsSync(file))

/** For `describe.skipIf`. With TEST_BROWSER set nothing is skipped, so a missing browser fails. */
export const noBrowser = !executablePath

let launched

async function close() {
  const browser = await launched
  launched = undefined
  await browser.close()
}

/** A page with storage of its own, closed with the test. The tests of a file share one Chromium. */
export async function newPage(options = {}) {
  const {chromium} = await import('playwright-core')
  if (!launched) afterFile(close)
  launched ??= chromium.launch({executablePath, args: ['--disable-gpu', '--disable-quic']})
  const context = await (await launched).newContext(options)
  onTestFinished(() => context.close())
  return context.newPage()
}
