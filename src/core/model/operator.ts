import type {Json, JsonMap} from '../base/json-value.js'

/** The randomness of one draw for one user. An `appended` value joins the unit, giving another hash. */
export interface Random {
  /** The runtime's `h`, exactly. */
  hash(appended?: Json): bigint
  uniform(min: number, max: number, appended?: Json): number
}

interface Declaration {
  required?: readonly string[]
  optional?: readonly string[]
}

/** A team's own PlanOut operator. It must give the same result for the same arguments. */
export type CustomOperator =
  | (Declaration & {random?: false; evaluate(args: JsonMap): Json})
  | (Declaration & {
      /** Adds the arguments `unit`, `salt` and `full_salt`. */
      random: true
      /** Leaves the result out of the names of cells, as with `randomFloat`. */
      continuous?: boolean
      evaluate(args: JsonMap, random: Random): Json
    })

export type CustomOperators = Readonly<Record<string, CustomOperator>>
