import {MOST_SEGMENTS} from '../base/limits.js'
import type {Design, Experiment, Namespace, Project, RuntimeName} from '../model/project.js'
import {argument} from '../planout/nodes.js'
import {operatorTable} from '../planout/operators.js'
import {DRAWINGS} from '../runtimes/drawings.js'
import {defaultSalt, lower} from '../runtimes/scripts.js'
import {type Field, IN_BUNDLE as at} from './field.js'
import {readList} from './hashed-list.js'
import {readCondition} from './read-condition.js'
import {readScript} from './read-script.js'

type Shared = Pick<Experiment, 'name' | 'at' | 'description' | 'runtime' | 'unit' | 'salt'>

function readShared(field: Field, name: string): Shared {
  const runtime = field.get('runtime').oneOf(Object.keys(DRAWINGS) as RuntimeName[])
  return {name, at, description: '', runtime, unit: field.get('unit').text(), salt: field.get('salt').text()}
}

const readWeight = (field: Field): number => field.number(0, Infinity)

function checkChoices(field: Field, count: number, weights: number[] | undefined): void {
  const weighted = !weights || (weights.length === count && weights.some(Boolean))
  field.must(count > 0 && weighted, 'at least one choice, with weights for all or none, and not all 0')
}

function readDesign(field: Field, project: Project): Design {
  const kind = field.get('kind').oneOf(['variants', 'factors', 'script'] as const)
  const body = field.get(kind)
  if (kind === 'script') return {kind, at, script: readScript(body, operatorTable(project.operators))}
  if (kind === 'factors') {
    const factors = body.named((item) => {
      const levels = item.get('levels').list((level) => level.json())
      const weights = item.get('weights').orNull((list) => list.list(readWeight))
      checkChoices(item, levels.length, weights)
      return {levels, weights}
    })
    return {kind, at, factors}
  }
  const variants = body.named((item) => ({
    weight: item.get('weight').orNull(readWeight),
    params: item.get('params').map(),
  }))
  const weights = variants.flatMap(({weight}) => weight ?? [])
  checkChoices(body, variants.length, weights.length > 0 ? weights : undefined)
  return {kind, at, variants}
}

function readExperiment(field: Field, name: string, project: Project, labels: Map<string, string>): Experiment {
  const design = readDesign(field.get('design'), project)
  const variants = design.kind === 'variants' ? design.variants.map((variant) => variant.name) : undefined
  const armName = (arm: Field): string => (variants ? arm.oneOf(variants) : arm.text())
  const status = field.get('status').oneOf(['draft', 'live', 'paused', 'completed'] as const)
  const winner = field.get('winner').orNull((arm) => {
    const cell = armName(arm.get('name'))
    return {at, cell, value: variants ? cell : arm.get('params').map()}
  })
  field.get('winner').must(winner || status !== 'completed', 'an object')
  const force = field.get('force').list((arm) => ({
    name: armName(arm.get('name')),
    at,
    params: arm.get('params').map(),
    users: readList(arm.get('users')),
  }))
  labels.set(name, field.get('label').text())
  const experiment: Experiment = {
    ...readShared(field, name),
    kind: 'experiment',
    entryAt: at,
    format: 'experiment',
    labels: {},
    status,
    traffic: field.get('traffic').number(0, 100),
    when: field.get('when').orNull((when) => readCondition(when, project)),
    design,
    control: variants && {at, value: armName(field.get('design').get('control'))},
    winner,
    force: force.length > 0 ? force : undefined,
  }
  if (design.kind === 'script') {
    const runtime = DRAWINGS[experiment.runtime]
    field.get('runtime').must(!runtime.noScripts, 'one that runs scripts')
    for (const draw of lower(experiment, project.operators).facts.draws)
      if ((argument(draw.node, 'salt') ?? argument(draw.node, 'full_salt') ?? defaultSalt(draw, runtime)) === undefined)
        field.fail('has a draw with no salt')
  }
  return experiment
}

/** Reads an experiment or a namespace, and adds its labels to those given. */
export function readEntry(
  field: Field,
  name: string,
  project: Project,
  labels: Map<string, string>,
): Experiment | Namespace {
  const kind = field.get('kind').oneOf(['experiment', 'namespace'] as const)
  if (kind === 'experiment') return readExperiment(field, name, project, labels)
  const shared = readShared(field, name)
  field.get('runtime').must(DRAWINGS[shared.runtime].namespaces, 'one that has namespaces')
  const segments = field.get('segments').number(1, MOST_SEGMENTS, true)
  const taken = new Set<number>()
  const members = field.get('members').named((member, fullName) => {
    member.get('name').must(fullName.startsWith(`${name}/`), 'namespace/member')
    return {
      ...readExperiment(member, fullName, project, labels),
      shortName: fullName.slice(name.length + 1),
      segments: member.get('segments').list((item) => {
        const segment = item.number(0, segments - 1, true)
        if (taken.has(segment)) item.fail('is taken twice')
        taken.add(segment)
        return segment
      }),
    }
  })
  return {...shared, kind, segments, defaults: field.get('defaults').map(), history: [], members, retired: []}
}
