// oclif loads this only to show help.
import {stripVTControlCharacters} from 'node:util'
import type {Command} from '@oclif/core/command'
import {CommandHelp, Help} from '@oclif/core/help'
import {table} from '../views/layout/table.js'
import {wrap} from '../views/layout/text.js'
import {lineWidth} from '../views/layout/width.js'
import {GROUPS} from './groups.js'

/** oclif's own wrapping cuts a long word in two. */
function wrapLines(text: string, width: number): string {
  return stripVTControlCharacters(text)
    .split('\n')
    .flatMap((line) => wrap(line, width))
    .join('\n')
}

class UnbrokenCommandHelp extends CommandHelp {
  override wrap(body: string, spacing = this.indentSpacing): string {
    // oclif leaves the section's own indent out of `spacing` when it puts a description under its flag.
    return wrapLines(this.render(body), this.opts.maxWidth - spacing - this.indentSpacing)
  }

  /** An example stays on one line, so that it can be copied. */
  protected override examples(examples: Command.Example[] | string | undefined): string | undefined {
    return new CommandHelp(this.command, this.config, {...this.opts, maxWidth: Infinity})['examples'](examples)
  }
}

export default class GroupedHelp extends Help {
  protected override CommandHelpClass = UnbrokenCommandHelp

  constructor(...[config, options]: ConstructorParameters<typeof Help>) {
    super(config, {...options, maxWidth: Number(process.env.OCLIF_COLUMNS) || lineWidth()})
  }

  protected override summary(command: Command.Loadable): string | undefined {
    const summary = super.summary(command)
    return summary && wrapLines(summary, this.opts.maxWidth)
  }

  protected override formatCommands(commands: Command.Loadable[]): string {
    return this.list('Commands', commands)
  }

  private list(title: string, commands: Command.Loadable[], nameWidth = 0): string {
    const rows = commands.map((command) => [
      command.id.replaceAll(':', ' ').padEnd(nameWidth),
      super.summary(command) ?? '',
    ])
    return `${title.toUpperCase()}\n${table(rows, {align: 'll'}).trimEnd()}`
  }

  protected override formatTopic(topic: Parameters<Help['formatTopic']>[0]): string {
    return wrapLines(super.formatTopic(topic), this.opts.maxWidth)
  }

  protected override showRootHelp(): Promise<void> {
    const commands = this.sortedCommands
    const nameWidth = Math.max(...commands.map(({id}) => id.length))
    const section = (title: string, group?: string): string =>
      this.list(
        title,
        commands.filter((command) => command.group === group),
        nameWidth,
      )
    const sections = Object.entries(GROUPS).map(([group, title]) => section(title, group))
    // The commands of oclif's plugins name no group.
    this.log([wrapLines(this.formatRoot(), this.opts.maxWidth), ...sections, section('Other')].join('\n\n'))
    return Promise.resolve()
  }
}
