import {onTestFinished} from 'vitest'

/** Makes stdout pass for a terminal until the test ends. */
export function onTerminal(columns) {
  const before = {isTTY: process.stdout.isTTY, columns: process.stdout.columns}
  Object.assign(process.stdout, {isTTY: true, columns})
  onTestFinished(() => void Object.assign(process.stdout, before))
}
