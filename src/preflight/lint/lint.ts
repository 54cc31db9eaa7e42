import {
  type Code,
  CODES,
  type Diagnostic,
  type Problem,
  type Severity,
  stopsEvaluation,
  toDiagnostic,
} from '../../core/base/problem.js'
import {readLock} from '../../project/identity/lock.js'
import {inspectProject, type LoadOptions, type Paths, tidied} from '../../project/load.js'
import type {Check} from '../../project/soundness/check.js'
import {ADVICE} from './advice/index.js'
import {changedWhileLive} from './checks/changed-while-live.js'
import {constantUnit} from './checks/constant-unit.js'
import {deadRule} from './checks/dead-rule.js'
import {mixedPrecedence} from './checks/mixed-precedence.js'
import {mixedUnits} from './checks/mixed-units.js'
import {notPortable} from './checks/not-portable.js'
import {sharedSalt} from './checks/shared-salt.js'
import {skewedSplit} from './checks/skewed-split.js'
import {skippedBlock} from './checks/skipped-block.js'
import {unstableAllocation} from './checks/unstable-allocation.js'
import {acrossEnvironments} from './environments.js'
import {flagChecks} from './flags/index.js'
import {severityOf} from './silencing.js'

/** Those that only `lint` runs. The others are listed in load.ts. */
const CHECKS: Check[] = [
  deadRule,
  constantUnit,
  skewedSplit,
  changedWhileLive,
  skippedBlock,
  sharedSalt,
  mixedUnits,
  mixedPrecedence,
  notPortable,
  unstableAllocation,
  flagChecks,
]

export interface Finding extends Problem {
  severity: Severity
}

export interface LintOptions extends LoadOptions {
  /** Makes advice a warning, as `lint.strict` does in experiment.yaml. */
  strict?: boolean | undefined
}

export interface LintResult {
  errors: number
  warnings: number
  advice: number
  diagnostics: Diagnostic[]
}

export async function findProblems(paths: Paths, options: LintOptions): Promise<Finding[]> {
  const read = await inspectProject(paths, options)
  const lock = await readLock(read.project)
  const isSound = !read.problems.some(stopsEvaluation)
  const wantsAdvice = Object.entries(CODES).some(
    ([code, {kind}]) => kind === 'advice' && read.project.settings.lint.get(code as Code)?.severity !== 'off',
  )
  // What a broken project seems to mean is often only the effect of its errors.
  const checks = isSound && wantsAdvice ? [...CHECKS, ...ADVICE] : CHECKS
  const settings = {...read.project.settings, ...(options.strict && {strict: true})}
  // The lock guards the default environment.
  const found = read.environments.map((project, i) => {
    const subject = {...read, project, lock: isSound && i === 0 ? lock : undefined}
    return checks.flatMap((check) => check(subject))
  })
  return tidied([...read.problems, ...acrossEnvironments(found, read.environments)]).flatMap((problem) => {
    const severity = severityOf(problem, settings)
    return severity ? [{...problem, severity}] : []
  })
}

export function toLintResult(findings: Finding[]): LintResult {
  const count = (wanted: Severity): number => findings.filter(({severity}) => severity === wanted).length
  return {
    errors: count('error'),
    warnings: count('warning'),
    advice: count('advice'),
    diagnostics: findings.map((finding) => toDiagnostic(finding, finding.severity)),
  }
}

/** Finds every problem in a project, in one run. */
export async function lint(paths: Paths = '.', options: LintOptions = {}): Promise<LintResult> {
  return toLintResult(await findProblems(paths, options))
}
