// Writes docs/commands.md from the commands' own help. `npm run docs` runs it, and a test checks that it is current.
import {execFileSync} from 'node:child_process'
import {readFileSync, writeFileSync} from 'node:fs'
import path from 'node:path'
import {GROUPS} from '../dist/src/terminal/groups.js'

const root = path.dirname(import.meta.dirname)

const INTRODUCTION = `# Commands

This page is generated from the commands' help by \`npm run docs\`.

| Exit code | Means |
|---|---|
| 0 | fine |
| 1 | findings, or a check failed |
| 2 | could not run: usage, unreadable input, or a project too broken to evaluate |

Results go to stdout; progress, notes and errors go to stderr. A reader that leaves early, or a closed stderr, does not change
the exit code; output that cannot be written, as on a full disk, is exit 2. Prompts appear only on a terminal, and each has a flag.
Text wraps to fit a terminal, at 100 columns at most, and never in a pipe or a file.
\`NO_COLOR\` turns colour off. \`experiment autocomplete\` sets up completion for bash, zsh or PowerShell.
`

function commandSection(id) {
  const words = id.split(':')
  const help = execFileSync(process.execPath, [path.join(root, 'bin/experiment.cjs'), ...words, '--help'], {
    encoding: 'utf8',
    env: {...process.env, NO_COLOR: '1', FORCE_COLOR: '0', OCLIF_COLUMNS: '100'},
  })
  return `### experiment ${words.join(' ')}\n\n\`\`\`\n${help.trim()}\n\`\`\`\n`
}

export function commandReference() {
  const {commands} = JSON.parse(readFileSync(path.join(root, 'oclif.manifest.json'), 'utf8'))
  const ids = Object.keys(commands).sort()
  const sections = Object.entries(GROUPS).flatMap(([group, title]) => [
    `## ${title}\n`,
    ...ids.filter((id) => commands[id].group === group).map(commandSection),
  ])
  return [INTRODUCTION, ...sections].join('\n')
}

if (process.argv[1] === import.meta.filename) writeFileSync(path.join(root, 'docs/commands.md'), commandReference())
