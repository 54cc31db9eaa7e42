import {pathToFileURL} from 'node:url'
import type {CustomOperators} from '../model/operator.js'
import {checkOperators} from '../planout/operators.js'
import {inPlace, messageOf, UserError} from '../source/errors.js'
import {disk} from '../source/files.js'
import {importModule} from '../source/modules.js'

/** Runs a module that the user named, and takes its default export, or else its named ones, as operators. */
export async function importOperators(file: string): Promise<CustomOperators> {
  if (disk.kind(file) !== 'file') throw new UserError(`There is no file ${disk.display(file)}.`)
  let exported: {default?: unknown}
  try {
    exported = await importModule(pathToFileURL(file).href)
  } catch (error) {
    throw new UserError(`Cannot load the operators in ${disk.display(file)}: ${messageOf(error)}`)
  }
  return inPlace(disk.display(file), () => checkOperators(exported.default ?? {...exported}))
}
