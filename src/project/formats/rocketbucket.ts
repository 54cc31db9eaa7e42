import type {Report} from '../../core/base/problem.js'
import type {Experiment, Variant} from '../../core/model/project.js'
import {field, itemsOf, type Located, numberOf, scalarOf, textOf, toJson} from '../source/located.js'
import {plainBody} from './experiment.js'
import {readServer} from './settings.js'
import {checkWeights} from './shared/designs.js'
import {about, nameOf, type Reading} from './shared/reading.js'
import {rocketbucketSchema} from './shared/schemas.js'
import {headOf, validate} from './shared/validate.js'
import {readValue} from './shared/values.js'

function readBucket(node: Located, report: Report): Variant[] {
  const named = nameOf(field(node, 'name'))
  const percent = scalarOf(field(node, 'percent'))
  const weight = percent ? numberOf(percent) : 0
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

/** What is read here, but makes RocketBucket itself refuse the whole file. */
function reportRefusals(root: Located, report: Report): void {
  const refuse = (node: Located, cause: string, hint: string): void =>
    report({
      code: 'not-portable',
      at: headOf(node),
      message: `RocketBucket refuses the whole file, since ${cause}.`,
      hint,
    })
  const needsText = (node: Located | undefined, what: string): void => {
    if (node && (node.kind !== 'scalar' || (node.value !== null && typeof node.value !== 'string')))
      refuse(node, `${what} must be a string`, 'Put double quotes around it.')
  }
  const needsInteger = (node: Located | undefined, what: string): void => {
    if (Number.isInteger(numberOf(node)) && /[.e]/i.test(textOf(node)!))
      refuse(node!, `${what} must be written as an integer`, `Write ${numberOf(node)}.`)
  }
  const server = field(root, 'server')
  const port = field(server, 'port')
  // A file with no `server` at all is a list of experiments for this tool, and not the service's own.
  if (server && (!port || numberOf(port) === 0))
    refuse(port ?? server, 'its "server" has no "port"', 'For example: "server": {"port": 8080}')
  needsInteger(port, 'the port')
  needsInteger(field(server, 'cache_max_age'), 'the cache age')
  for (const experiment of itemsOf(field(root, 'experiments'))) {
    needsText(scalarOf(field(experiment, 'name')), "an experiment's name")
    needsText(scalarOf(field(experiment, 'description')), 'a description')
    for (const bucket of itemsOf(field(experiment, 'buckets'))) {
      needsText(scalarOf(field(bucket, 'name')), "a bucket's name")
      needsInteger(field(bucket, 'percent'), 'a percent')
      for (const item of itemsOf(field(bucket, 'data'))) {
        needsText(scalarOf(field(item, 'name')), 'the name of an item of data')
        needsText(field(item, 'value'), 'a value in "data"')
      }
    }
  }
}

/** A RocketBucket config. Its `server` counts unless experiment.yaml has one. */
export function readRocketbucket(root: Located, reading: Reading): Experiment[] {
  const {settings} = reading
  validate(root, rocketbucketSchema, reading.report)
  if ((reading.forcedRuntime ?? 'rocketbucket') === 'rocketbucket') reportRefusals(root, reading.report)
  const server = readServer(field(root, 'server'), reading.report)
  settings.server ??= server

  return itemsOf(field(root, 'experiments')).flatMap((entry): Experiment[] => {
    const named = nameOf(field(entry, 'name'))
    const buckets = field(entry, 'buckets')
    if (!named || buckets?.kind !== 'list') return []
    const report = about(named.name, reading.report)
    const enabled = scalarOf(field(entry, 'enabled'))?.value === true
    const written = buckets.items.flatMap((bucket) => readBucket(bucket, report))
    if (written.length < buckets.items.length) return []
    // RocketBucket does not total the percents of a disabled experiment, so they may all be missing.
    const unweighted = !enabled && written.every(({weight}) => weight === 0)
    const variants = unweighted ? written.map((variant) => ({...variant, weight: undefined})) : written
    const negative = buckets.items.map((bucket) => field(bucket, 'percent')).find((percent) => numberOf(percent)! < 0)
    const weights = variants.map(({weight = 1}) => weight)
    if (!checkWeights(weights, (negative ?? named).at, report)) return []
    return [
      {
        ...named,
        ...plainBody({kind: 'variants', at: named.at, variants}, 'rocketbucket', entry.at),
        description: textOf(field(entry, 'description')) ?? '',
        status: enabled ? 'live' : 'draft',
        runtime: reading.forcedRuntime ?? 'rocketbucket',
        unit: settings.unit,
        salt: named.name,
      },
    ]
  })
}
