import {certainFaults} from './certain-faults.js'

/** A script's constants fit the operators that take them. Controls and expressions are typed as they are read. */
export const typeMismatch = certainFaults('type-mismatch')
