import type {Project} from '../../core/model/project.js'

/** The unit separator, which no ordinary name starts with. */
const MARK = '\u001f'

/** An experiment's name in an environment other than the default. Stores keep these, so they may never change. */
export const markedName = (environment: string, name: string): string => MARK + JSON.stringify(environment) + name

/** The project's environment, unless that is the default. */
export function otherEnvironment({environment, settings}: Project): string | undefined {
  return environment === settings.environments[0] ? undefined : environment
}

/** What a store knows an experiment by. The environment is part of it, so any store keeps environments apart. */
export function storedName(project: Project, name: string): string {
  const environment = otherEnvironment(project)
  if (environment !== undefined) return markedName(environment, name)
  return name.startsWith(MARK) ? MARK + name : name
}
