import {UserError} from '../core/base/errors.js'

export function isInteractive(): boolean {
  return process.stdin.isTTY === true && process.stderr.isTTY === true
}

interface Question {
  type: 'input' | 'select' | 'confirm'
  message: string
  default?: string | boolean | undefined
  choices?: {name: string; value: string; short: string}[]
  validate?: (answer: string) => true | string
}

/** Asks on stderr, so that stdout holds only results. Inquirer is slow to load, so it is loaded here. */
async function prompt<T>(question: Question): Promise<T> {
  const {default: inquirer} = await import('inquirer')
  const module = inquirer.createPromptModule({output: process.stderr})
  return ((await module([{...question, name: 'answer'}] as never)) as {answer: T}).answer
}

/** `check` throws a `UserError` to have the question asked again. */
export async function ask(
  message: string,
  check: (answer: string) => unknown = () => {},
  suggested?: string,
): Promise<string> {
  const validate = (answer: string): true | string => {
    try {
      check(answer.trim())
      return true
    } catch (error) {
      if (error instanceof UserError) return [error.message, error.hint].filter(Boolean).join(' ')
      throw error
    }
  }
  return (await prompt<string>({type: 'input', message, default: suggested, validate})).trim()
}

export function choose<T extends string>(message: string, choices: {name: string; value: T}[]): Promise<T> {
  return prompt({type: 'select', message, choices: choices.map((choice) => ({...choice, short: choice.value}))})
}

export function confirm(message: string): Promise<boolean> {
  return prompt({type: 'confirm', message, default: false})
}
