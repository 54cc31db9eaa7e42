import {afterAll, vi} from 'vitest'
import {cleanUp} from './clean-up.js'

afterAll(async () => {
  vi.useRealTimers().unstubAllGlobals().unstubAllEnvs()
  await cleanUp()
})
