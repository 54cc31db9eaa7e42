// For the OpenFeature provider. The package does not export this.
import {Assigner} from '../core/engine/assign.js'
import {Block} from '../core/engine/bulk/block.js'
import {Evaluator} from '../core/engine/evaluator.js'
import type {Edition} from './in-process/edition.js'
import {type Experiments, hosts} from './in-process/experiments.js'

const assigners = new WeakMap<Edition, Assigner>()

/** The last good bundle. It is another object once a new one has come. */
export function currentEdition(experiments: Experiments): Edition | undefined {
  return hosts.get(experiments)?.edition
}

/** The whole of the last good bundle, compiled when it is first asked for. */
export function currentAssigner(experiments: Experiments): Assigner | undefined {
  const edition = currentEdition(experiments)
  if (edition && !assigners.has(edition))
    assigners.set(edition, new Assigner(new Evaluator(edition.project, new Block(1)), edition.labels))
  return edition && assigners.get(edition)
}
