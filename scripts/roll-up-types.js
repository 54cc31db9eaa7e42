// Gathers the declarations behind some exports into one text with no imports.
import {readFileSync} from 'node:fs'
import path from 'node:path'
import ts from 'typescript'

const declarationsOf = (file) => {
  const {outputText} = ts.transpileDeclaration(readFileSync(file, 'utf8'), {compilerOptions: {newLine: 'lf'}})
  return ts.createSourceFile(file, outputText, ts.ScriptTarget.Latest, true)
}

const isInternal = (node) =>
  ts.isConstructorDeclaration(node) ||
  (ts.isClassElement(node) && ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier)

/** The file that an import or a re-export takes `name` from. */
function originOf(source, name) {
  for (const {moduleSpecifier, importClause, exportClause} of source.statements) {
    const found = (importClause?.namedBindings ?? exportClause)?.elements?.find((each) => each.name.text === name)
    if (!found || !moduleSpecifier) continue
    if (found.propertyName) throw new Error(`${source.fileName} renames ${name}, which cannot be rolled up.`)
    return path.join(path.dirname(source.fileName), moduleSpecifier.text.replace(/\.js$/, '.ts'))
  }
}

/** `roots` lists pairs of a file and a name. Classes keep only their public members. */
export function rollUpTypes(roots) {
  const [sources, homes, texts] = [new Map(), new Map(), []]

  function include(file, name) {
    if (!sources.has(file)) sources.set(file, declarationsOf(file))
    const source = sources.get(file)
    const origin = originOf(source, name)
    if (origin) return include(origin, name)
    const statements = source.statements.filter(
      (each) => (each.declarationList?.declarations[0] ?? each).name?.text === name,
    )
    if (statements.length === 0 || homes.get(name) === file) return
    if (homes.has(name)) throw new Error(`Both ${homes.get(name)} and ${file} declare ${name}.`)
    homes.set(name, file)
    for (const statement of statements) {
      let text = statement.getFullText()
      const visit = (node) => {
        if (isInternal(node)) return void (text = text.replace(node.getFullText(), ''))
        const used = node.typeName ?? node.exprName ?? (ts.isExpressionWithTypeArguments(node) && node.expression)
        if (used) include(file, used.getFirstToken()?.getText() ?? used.getText())
        ts.forEachChild(node, visit)
      }
      visit(statement)
      texts.push(text.replace(/^(?:export )?(?:declare )?/gm, '').trim())
    }
  }

  for (const [file, name] of roots) include(path.normalize(file), name)
  return texts.join('\n')
}
