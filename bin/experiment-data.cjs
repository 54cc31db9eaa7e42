#!/usr/bin/env node
require('./launch.cjs')(['data', ...process.argv.slice(2)])
