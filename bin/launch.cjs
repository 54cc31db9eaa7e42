// Compiling the bundle is most of start-up, so each command keeps V8's bytecode for its next run.
// Node 22 can do this itself; Node 20 cannot.
const fs = require('node:fs')
const path = require('node:path')
const {Script} = require('node:vm')

const root = path.dirname(__dirname)
const bundle = path.join(root, 'dist', 'cli', 'main.cjs')

/** The cache is a saving and no more: a missing or read-only one changes nothing else. */
function ifPossible(action) {
  try {
    return action()
  } catch {
    return undefined
  }
}

function save(script, file) {
  fs.mkdirSync(path.dirname(file), {recursive: true})
  fs.writeFileSync(`${file}.${process.pid}`, script.createCachedData())
  fs.renameSync(`${file}.${process.pid}`, file)
}

function loadCached(command) {
  const {size, mtimeMs} = fs.statSync(bundle)
  const file = path.join(root, 'dist', 'cache', `${command}-${process.version}-${size}-${Math.floor(mtimeMs)}`)
  const cachedData = ifPossible(() => fs.readFileSync(file))
  const source = `(function (module, require, __filename, __dirname) {${fs.readFileSync(bundle, 'latin1')}\n})`
  const script = new Script(source, {filename: bundle, cachedData})
  if (!cachedData || script.cachedDataRejected) {
    // Saved at the end, when it holds every function that the command ran.
    process.once('exit', (status) => status < 2 && ifPossible(() => save(script, file)))
  }
  const loaded = {exports: {}}
  script.runInThisContext()(loaded, require, bundle, path.dirname(bundle))
  return loaded.exports
}

module.exports = (argv) => {
  const [command = ''] = argv
  // Help and completion load oclif's plugins, which need Node's own loader.
  const plain =
    !/^[a-z][a-z-]*$/.test(command) ||
    /^(?:help|autocomplete|token)$/.test(command) ||
    argv.includes('--help') ||
    argv.includes('-h')
  return (plain ? require(bundle) : loadCached(command)).main(argv, root)
}
