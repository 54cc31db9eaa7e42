import {groupBy} from '../../core/base/collections.js'
import type {Problem} from '../../core/base/problem.js'
import {listOf, quote} from '../../core/base/words.js'
import type {Project} from '../../core/model/project.js'

/** Joins what was found in each environment. A mistake that they share is reported once, as the first has it. */
export function acrossEnvironments(found: Problem[][], projects: Project[]): Problem[] {
  if (projects.length === 1) return found[0]!
  const placed = found.flatMap((problems, i) => problems.map((problem) => ({problem, project: projects[i]!})))
  const byPlace = groupBy(placed, ({problem: {at, code, subject}}) => `${at.file.path}:${at.start}:${code}:${subject}`)
  return [...byPlace.values()].flatMap((group) => {
    const having = [...new Set(group.map(({project}) => project))]
    const problems = group.filter(({project}) => project === having[0]).map(({problem}) => problem)
    const {code, at} = problems[0]!
    // A rule for testers may rightly pre-empt another in staging alone.
    const running = projects.filter(({rules}) => rules.some((rule) => rule.at === at))
    if (code === 'dead-rule' && running.some((project) => !having.includes(project))) return []
    if (having[0] === projects[0]) return problems
    const where = `In ${listOf(having.map(({environment}) => quote(environment!)))}: `
    return problems.map((problem) => ({...problem, message: where + problem.message}))
  })
}
