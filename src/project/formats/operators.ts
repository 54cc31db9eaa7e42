import {pathToFileURL} from 'node:url'
import {inPlace, messageOf, UserError} from '../../core/base/errors.js'
import type {CustomOperators} from '../../core/model/operator.js'
import {checkOperators} from '../../core/planout/operators.js'
import {disk} from '../disk/files.js'

/** Runs a module that the user named, and takes its default export, or else its named ones, as operators. */
export async function importOperators(file: string): Promise<CustomOperators> {
  if (disk.kind(file) !== 'file') throw new UserError(`There is no file ${disk.display(file)}.`)
  let exported: {default?: unknown}
  try {
    exported = (await import(/* webpackIgnore: true */ pathToFileURL(file).href)) as typeof exported
  } catch (error) {
    throw new UserError(`Cannot load the operators in ${disk.display(file)}: ${messageOf(error)}`)
  }
  return inPlace(disk.display(file), () => checkOperators(exported.default ?? {...exported}))
}
