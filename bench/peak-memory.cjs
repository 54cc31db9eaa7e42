if (require('node:worker_threads').isMainThread) {
  process.on('exit', () => process.stderr.write(`peak ${process.resourceUsage().maxRSS}\n`))
}
