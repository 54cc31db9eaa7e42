import {type ExperimentState, fullName, lookUp, type Value} from './payload.js'
import type {Report} from './report.js'

/** For debugging. An overridden experiment sends no events. */
export interface Overrides {
  controls?: Record<string, Value>
  experiments?: Record<string, {variant?: string; params?: Record<string, Value>}>
}

export interface ExperimentEvent {
  /** `namespace/member` for a member. */
  experiment: string
  user: string
  /** `exposure`, or the name that was given to `track`. */
  event: string
  variant: string | null
  label: string | null
  value?: number
}

/** The names that the reading methods take. Narrow it, and a misspelt name does not compile. */
export interface Names {
  control: string
  /** For each experiment, namespace and `namespace/member`. */
  experiments: Record<string, {variant: string; param: string}>
}

type ExperimentName<N extends Names> = keyof N['experiments'] & string
type Widened<T> = T extends boolean ? boolean : T extends number ? number : T extends string ? string : T

/** The value, if there is one of the default's type. */
function like(value: Value | undefined, otherwise: Value | undefined): Value | undefined {
  const fits = otherwise === undefined || otherwise === null || (value !== null && typeof value === typeof otherwise)
  return value !== undefined && fits ? value : otherwise
}

/** One user's view of the project, wherever it is evaluated. Reading never throws and never waits. */
export abstract class Reader<N extends Names = Names> {
  private overrides: Overrides | null | undefined
  private exposed: Set<string> | undefined

  constructor(protected readonly report: Report) {}

  protected abstract controlValue(name: string): Value | undefined
  /** Of an experiment or a namespace. */
  protected abstract entry(name: string): ExperimentState | undefined
  /** Throws if it is not known what the user is enrolled in. */
  protected abstract entryNames(event: string): Iterable<string>
  /** Says whether the event was taken. */
  protected abstract emit(event: Omit<ExperimentEvent, 'user'>): boolean

  control(name: N['control']): Value | undefined
  control<T extends Value>(name: N['control'], otherwise: T): Widened<T>
  control(name: string, otherwise?: Value): Value | undefined {
    const value = this.safely(() => {
      const override = lookUp(this.overrides?.controls, name)
      return override === undefined ? this.controlValue(String(name)) : override
    })
    return like(value, otherwise)
  }

  /** The user's own or forced variant, else the winner, else null. */
  variant<E extends ExperimentName<N>>(experiment: E): N['experiments'][E]['variant'] | null {
    const variant = this.safely(() => {
      const [name, state] = this.find(experiment)
      return this.overrideOf(name, state)?.variant ?? state?.variant ?? state?.winner
    })
    return variant ?? null
  }

  param<E extends ExperimentName<N>>(experiment: E, name: N['experiments'][E]['param']): Value | undefined
  param<E extends ExperimentName<N>, T extends Value>(
    experiment: E,
    name: N['experiments'][E]['param'],
    otherwise: T,
  ): Widened<T>
  param(experiment: string, param: string, otherwise?: Value): Value | undefined {
    const value = this.safely(() => {
      const [name, state] = this.find(experiment)
      const override = lookUp(this.overrideOf(name, state)?.params, param)
      return override === undefined ? lookUp(state?.params, param) : override
    })
    return like(value, otherwise)
  }

  /** Replaces the local overrides. With no argument, clears them. */
  override(overrides?: Overrides | null): void {
    this.overrides = overrides
  }

  /** Records that the user saw the experiment. Repeats send nothing until its label changes. */
  expose(experiment: ExperimentName<N>): void {
    this.safely(() => {
      const event = this.eventIn(experiment, 'exposure')
      if (!event) return
      const [key, exposed] = [`${event.experiment}\n${event.label}\n${event.variant}`, (this.exposed ??= new Set())]
      // Marked first, since a listener may expose it again.
      if (!exposed.has(key) && exposed.add(key) && !this.emit(event)) exposed.delete(key)
    })
  }

  /** Records an event, such as a goal, in one experiment or in all that the user is enrolled in. */
  track(event: string, options?: {value?: number; experiment?: ExperimentName<N>} | null): void {
    this.safely(() => {
      const {value, experiment} = options ?? {}
      if (!event || !['string', 'number'].includes(typeof event))
        throw new Error('An event was dropped, since it has no name.')
      const names = this.entryNames(event)
      if (value !== undefined && !Number.isFinite(value))
        throw new Error(`The event "${event}" was dropped, since its value is not a number.`)
      for (const name of experiment === undefined ? names : [experiment]) {
        const made = this.eventIn(name, event)
        if (made) this.emit(value === undefined ? made : {...made, value})
      }
    })
  }

  protected safely<T>(read: () => T): T | undefined {
    try {
      return read()
    } catch (error) {
      this.report(error)
      return undefined
    }
  }

  /** The entry that a name stands for. `namespace/member` stands for the namespace if the user is in that member. */
  private find(given: unknown): [name: string, state: ExperimentState | undefined] {
    const name = String(given)
    const state = this.entry(name)
    for (let slash = name.indexOf('/'); !state && slash >= 0; slash = name.indexOf('/', slash + 1)) {
      const around = this.entry(name.slice(0, slash))
      if (around?.experiment === name.slice(slash + 1)) return [name.slice(0, slash), around]
    }
    return [name, state]
  }

  private overrideOf(name: string, state?: ExperimentState): NonNullable<Overrides['experiments']>[string] | undefined {
    const overrides = this.overrides?.experiments
    return overrides && (lookUp(overrides, state ? fullName(name, state) : name) ?? lookUp(overrides, name))
  }

  /** None for a user who is forced or gets a winner, since neither is enrolled. */
  private eventIn(experiment: string, event: string): Omit<ExperimentEvent, 'user'> | undefined {
    const [name, state] = this.find(experiment)
    if (!state?.enrolled || this.overrideOf(name, state)) return undefined
    return {experiment: fullName(name, state), event, variant: state.variant, label: state.label ?? null}
  }
}
