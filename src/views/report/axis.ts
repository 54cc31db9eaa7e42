export interface Axis {
  ticks: number[]
  place(value: number): number
}

/** Round ticks that reach over all the values, in about so many steps. */
export function axisOver(values: number[], intervals: number): Axis {
  const [least, most] = [Math.min(...values), Math.max(...values)]
  const rough = (most - least || 0.01) / intervals
  const magnitude = 10 ** Math.floor(Math.log10(rough))
  const step = magnitude * [1, 2, 5, 10].find((factor) => factor * magnitude >= rough)!
  const first = Math.floor(least / step)
  const count = Math.max(1, Math.ceil(most / step) - first)
  return {
    ticks: Array.from({length: count + 1}, (_, i) => (first + i) * step),
    place: (value) => (value / step - first) / count,
  }
}

export const tickLabel = (share: number): string => `${Number((100 * share).toPrecision(6))}%`
