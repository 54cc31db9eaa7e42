import {Chalk, type ChalkInstance, supportsColor, supportsColorStderr} from 'chalk'

const styleFor = (support: typeof supportsColor): ChalkInstance =>
  new Chalk({level: support && !process.env.NO_COLOR ? support.level : 0})

export type Style = ChalkInstance

export const style = styleFor(supportsColor)
export const errorStyle = styleFor(supportsColorStderr)
