import Assign from './assign.js'
import Compile from './compile.js'
import Data from './data.js'
import Diff from './diff.js'
import GenFactorial from './gen-factorial.js'
import Hash from './hash.js'
import Init from './init.js'
import Lint from './lint.js'
import List from './list.js'
import New from './new.js'
import Power from './power.js'
import Report from './report.js'
import Serve from './serve.js'
import Simulate from './simulate.js'
import Start from './start.js'
import Test from './test.js'
import Decode from './token/decode.js'
import Encode from './token/encode.js'
import Sign from './token/sign.js'
import Verify from './token/verify.js'
import Winner from './winner.js'

/** Each command imports what it needs when it runs, so listing them all costs little. */
export const COMMANDS = {
  assign: Assign,
  compile: Compile,
  data: Data,
  diff: Diff,
  'gen-factorial': GenFactorial,
  hash: Hash,
  init: Init,
  lint: Lint,
  list: List,
  new: New,
  power: Power,
  report: Report,
  serve: Serve,
  simulate: Simulate,
  start: Start,
  test: Test,
  'token:decode': Decode,
  'token:encode': Encode,
  'token:sign': Sign,
  'token:verify': Verify,
  winner: Winner,
}
