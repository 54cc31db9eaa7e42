export type Range = [low: number, high: number]

export interface Area {
  latitudes: Range
  /** Up to three ranges, since the box may reach over the 180th meridian from either side. */
  longitudes: Range[]
}

/** Rounds to a tenth of a millimetre, so that 38.7 - 0.1 is the edge 38.6 and not a hair above it. */
function tidy(degrees: number): number {
  return Math.round(degrees * 1e9) / 1e9
}

export function wrapLongitude(degrees: number): number {
  return Math.abs(degrees) <= 180 ? degrees : tidy(degrees - 360 * Math.round(degrees / 360))
}

export function areaAround(latitude: number, longitude: number, halfSide: number): Area {
  const centre = wrapLongitude(longitude)
  const longitudes = [-360, 0, 360]
    .map((turn): Range => [
      Math.max(tidy(centre + turn - halfSide), -180),
      Math.min(tidy(centre + turn + halfSide), 180),
    ])
    .filter(([low, high]) => low <= high)
  return {latitudes: [tidy(latitude - halfSide), tidy(latitude + halfSide)], longitudes}
}

export function isInArea({latitudes, longitudes}: Area, latitude: number, longitude: number): boolean {
  if (latitude < latitudes[0] || latitude > latitudes[1]) return false
  const wrapped = wrapLongitude(longitude)
  for (const range of longitudes) if (wrapped >= range[0] && wrapped <= range[1]) return true
  return false
}
