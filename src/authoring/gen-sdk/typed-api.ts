/**
 * Narrows the methods that take or give values to `Controls` and `Experiments`. Everything else comes from `Api`, which the
 * build derives from the SDK's source.
 */
export const TYPED_API = `export type ControlName = keyof Controls
export type ExperimentName = keyof Experiments
export type Variant<E extends ExperimentName> = Experiments[E]['variant']
export type Params<E extends ExperimentName> = Experiments[E]['params']

type Kind<V> = V extends boolean ? boolean : V extends number ? number : V extends string ? string : V extends null ? null : Extract<Api.Value, object>
/** A default is of the value's kind, or null. */
type Default<V> = [V] extends [null] ? Api.Value : Kind<V> | null
/** A value of another kind than the default gives the default. */
type Read<V, D> = D extends null ? V | null : D extends object ? Extract<V, object> | D : Extract<V, Kind<D>> | D

export interface Reading {
  control<C extends ControlName>(name: C, otherwise?: Controls[C]): Controls[C]
  control<C extends ControlName>(name: C, otherwise: null): Controls[C] | null
  param<E extends ExperimentName, P extends keyof Params<E>>(experiment: E, name: P): Params<E>[P] | undefined
  param<E extends ExperimentName, P extends keyof Params<E>, D extends Default<Params<E>[P]>>(experiment: E, name: P, otherwise: D): Read<Params<E>[P], D>
  /** Replaces the local overrides. With no argument, clears them. */
  override(overrides?: Overrides | null): void
}

export interface Overrides {
  controls?: Partial<Controls>
  experiments?: {[E in ExperimentName]?: {variant?: Variant<E>; params?: {[P in keyof Params<E>]?: Default<Params<E>[P]>}}}
}

interface Names {
  control: ControlName
  experiments: {[E in ExperimentName]: {variant: Variant<E>; param: keyof Params<E> & string}}
}

export interface User extends Omit<Api.ExperimentUser<Names>, keyof Reading>, Reading {}
export interface Client extends Omit<Api.ExperimentClient<Names>, keyof Reading>, Reading {}
export interface Sdk extends Omit<Api.Experiments<Names>, 'for'> {
  for(...user: Parameters<Api.Experiments['for']>): User
}

/** Evaluates in process, from the built-in bundle until \`url\` gives another. */
export declare function createExperiments(options?: Api.ExperimentsOptions): Sdk
/** Asks a server about one user, and answers from the built-in fallback until then. */
export declare function createClient(options: Api.ClientOptions): Client
`
