import {certainFaults} from './certain-faults.js'

/** A script's probabilities, bounds and numbers of draws are possible. Percents and coordinates are checked as they are read. */
export const outOfRange = certainFaults('out-of-range')
