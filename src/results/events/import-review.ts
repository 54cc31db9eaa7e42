import {UserError} from '../../core/base/errors.js'
import {plural, quote} from '../../core/base/words.js'
import {suppliedText} from '../../core/base/written.js'
import {type Field, FIELDS, type Headers} from '../../core/model/measures.js'
import type {Project} from '../../core/model/project.js'
import {EXPOSURE, type StoredEvent} from '../store/store.js'
import {currentLabel} from './checksums.js'
import {type Cell, missingColumn} from './columns.js'
import {checkOtherExperiments, otherLabelError, refuseIgnoredVariants, refuseOtherLabels} from './guesses.js'
import type {EventReader} from './reader.js'
import type {Row} from './rows.js'
import {Survey} from './survey.js'

/** Watches the rows of an import, and stops it before it is stored if it would rest on a guess. */
export class ImportReview {
  private readonly withoutVariant = new Survey()
  private readonly withoutExperiment = new Survey()
  /** Fields whose named column has not turned up yet. In JSON, any one row may lack it. */
  private unseen: Field[]
  private readonly counts = {rows: 0, stated: 0, computed: 0, computedUnlabelled: 0}
  private readonly label: string | undefined
  private readonly checksums: Set<string>
  private earlierLabel: string | undefined
  private uncheckedLabel: string | undefined

  constructor(
    private readonly reader: EventReader,
    private readonly project: Project,
    private readonly headers: Headers,
  ) {
    this.unseen = FIELDS.filter((field) => headers[field])
    this.label = currentLabel(reader.experiment, project)
    this.checksums = new Set(reader.experiment.checksums)
  }

  /** Takes a row before it is checked, with the cells that give no field. */
  survey(row: Row, cells: Cell[]): void {
    this.counts.rows++
    if (!suppliedText(row.variant)) this.withoutVariant.add(cells)
    if (!row.experiment) this.withoutExperiment.add(cells)
    if (this.unseen.length > 0) this.unseen = this.unseen.filter((field) => row[field] === undefined)
  }

  /** Takes an event before its variant is computed. */
  check({event, variant, label}: Omit<StoredEvent, 'key'>): void {
    if (variant !== null) return void this.counts.stated++
    const isOther = label !== null && label !== this.label && !this.checksums.has(label)
    if (event !== EXPOSURE) {
      if (isOther && label.startsWith(`${this.reader.experiment.name}-`)) this.earlierLabel ??= label
      return
    }
    if (this.headers.variant)
      throw new UserError(
        `This exposure has no variant in ${quote(this.headers.variant)}.`,
        'Check that header, or leave out the rows of users who were in no variant.',
      )
    this.counts.computed++
    if (label === null) this.counts.computedUnlabelled++
    if (!isOther || this.reader.arms.all.length === 1) return
    if (this.reader.isEarlier(label)) throw otherLabelError(label, this.label)
    this.uncheckedLabel ??= label
  }

  /** Throws if the rows so far name other experiments. Gives warnings. */
  checkExperiments(): string[] {
    if (this.headers.experiment !== undefined) return []
    return checkOtherExperiments(this.withoutExperiment.columns, this.reader, this.project)
  }

  private checkComputed(): string[] {
    const {reader, project, headers, counts} = this
    if (counts.computed === 0 || reader.arms.all.length === 1) return []
    const warnings: string[] = []
    const {columns} = this.withoutVariant
    if (headers.variant === undefined) refuseIgnoredVariants(columns, reader, project)
    if (counts.computedUnlabelled > 0 && headers.label !== '') {
      if (this.earlierLabel) throw otherLabelError(this.earlierLabel, this.label, headers.label)
      refuseOtherLabels(columns, reader.experiment.name, this.label)
    }
    if (this.uncheckedLabel)
      warnings.push(
        `Variants were computed for rows with the checksum ${quote(this.uncheckedLabel)}. They are right only if the experiment has not changed since.`,
      )
    if (counts.stated > 0)
      warnings.push(
        `Some rows give a variant, but it was computed for ${plural(counts.computed, 'exposure')} without one. That is right only if this configuration assigned those users.`,
      )
    return warnings
  }

  /** Once every row is in, throws if the import would rest on a guess. Gives warnings. */
  finish(): string[] {
    const [field] = this.counts.rows > 0 ? this.unseen : []
    if (field) {
      const present = [...this.withoutExperiment.columns, ...this.withoutVariant.columns].map(({header}) => header)
      throw missingColumn(field, this.headers[field]!, [...new Set(present)])
    }
    return [...this.checkExperiments(), ...this.checkComputed()]
  }

  /** Notes fields whose columns exist, though no row of this experiment may fill them. */
  found(fields: readonly Field[]): void {
    this.unseen = this.unseen.filter((field) => !fields.includes(field))
  }
}
