export interface Statement {
  sql: string
  /** The temporary table that holds its result, which later statements read. */
  kept_as?: string | undefined
}

export function statementsView(statements: Statement[]): string {
  return statements.map(({sql, kept_as}) => `${kept_as ? `-- Kept as ${kept_as}\n` : ''}${sql};\n`).join('\n')
}
