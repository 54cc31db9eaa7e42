import type {Experiment, Variant} from '../model/project.js'
import {field, itemsOf, type Located, numberOf, scalarOf, textOf, toJson} from '../source/located.js'
import type {Report} from '../source/problem.js'
import {checkWeights} from './designs.js'
import {plainBody} from './experiment.js'
import {about, nameOf, type Reading} from './reading.js'
import {rocketbucketSchema} from './schemas.js'
import {readServer} from './settings.js'
import {validate} from './validate.js'
import {readValue} from './values.js'

function readBucket(node: Located, report: Report): Variant[] {
  const named = nameOf(field(node, 'name'))
  const weight = numberOf(field(node, 'percent'))
  const data = field(node, 'data')
  const params = itemsOf(data).flatMap((item) => {
    const [name, value] = [textOf(field(item, 'name')), field(item, 'value')]
    return name !== undefined && value ? [[name, readValue(name, value, report)] as const] : []
  })
  if (!named || weight === undefined) return []
  return [
    {...named, weight, params: Object.fromEntries(params), data: data?.kind === 'list' ? toJson(data) : undefined},
  ]
}

/** A RocketBucket config. Its `server` counts unless experiment.yaml has one. */
export function readRocketbucket(root: Located, reading: Reading): Experiment[] {
  const {settings} = reading
  validate(root, rocketbucketSchema, reading.report)
  const server = readServer(field(root, 'server'), reading.report)
  settings.server ??= server

  return itemsOf(field(root, 'experiments')).flatMap((entry): Experiment[] => {
    const named = nameOf(field(entry, 'name'))
    const buckets = field(entry, 'buckets')
    if (!named || buckets?.kind !== 'list') return []
    const report = about(named.name, reading.report)
    const variants = buckets.items.flatMap((bucket) => readBucket(bucket, report))
    if (variants.length < buckets.items.length) return []
    const negative = buckets.items.map((bucket) => field(bucket, 'percent')!).find((percent) => numberOf(percent)! < 0)
    if (
      !checkWeights(
        variants.map(({weight}) => weight!),
        (negative ?? named).at,
        report,
      )
    )
      return []
    return [
      {
        ...named,
        ...plainBody({kind: 'variants', at: named.at, variants}, 'rocketbucket', entry.at),
        description: textOf(field(entry, 'description')) ?? '',
        status: scalarOf(field(entry, 'enabled'))?.value === true ? 'live' : 'draft',
        runtime: reading.forcedRuntime ?? 'rocketbucket',
        unit: settings.unit,
        salt: named.name,
      },
    ]
  })
}
