#!/usr/bin/env node
require('node:module').enableCompileCache?.()
require('../dist/cli/main.cjs').main(['data', ...process.argv.slice(2)], require('node:path').dirname(__dirname))
