import {closest} from '../../core/base/suggest.js'
import {SALT_ARGUMENTS} from '../../core/planout/draws.js'
import {RUNTIMES} from '../../core/runtimes/index.js'
import {defaultSalt} from '../../core/runtimes/scripts.js'
import {forEachScript} from './check.js'

/** A draw takes a variable's name as its salt only when it is assigned directly. Any other needs one written out. */
export const missingSalt = forEachScript(({runtime}, {facts}) =>
  facts.draws
    // A misspelt "salt" is one mistake, and bad-arguments has it.
    .filter(
      (draw) =>
        defaultSalt(draw, RUNTIMES[runtime]) === undefined &&
        !draw.node.args.some(({name}) => closest(name, SALT_ARGUMENTS)),
    )
    .map(({node, variable}) => ({
      code: 'missing-salt',
      at: node.at,
      message: `This ${node.op} is inside an expression and has no salt, so the script fails in production.`,
      hint: `Add salt='${variable ?? 'name'}', or assign the draw to a variable of its own.`,
    })),
)
