if (require('node:worker_threads').isMainThread) {
  process.on('exit', () => {
    const {maxRSS, userCPUTime, systemCPUTime} = process.resourceUsage()
    process.stderr.write(`peak ${maxRSS} cpu ${userCPUTime + systemCPUTime}\n`)
  })
}
