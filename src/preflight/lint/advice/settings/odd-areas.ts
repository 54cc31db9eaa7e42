import type {Problem} from '../../../../core/base/problem.js'
import {formatCount} from '../../../../core/base/words.js'
import type {Expression} from '../../../../core/model/expression.js'
import type {Project} from '../../../../core/model/project.js'
import type {Check} from '../../../../project/soundness/check.js'
import {wordsOf} from '../spelling.js'
import {type Call, callsTo, numberIn} from './targeting.js'

type Finding = Pick<Problem, 'at' | 'message' | 'hint'>

const KILOMETRES_PER_DEGREE = 111
const LARGE_PLACE =
  /europe|america|asia|africa|oceania|emea|apac|latam|continent|region|country|nation|world|globe|\b(?:us|usa|eu)\b/

/** Large cities whose coordinates are still a valid place when swapped, with few people or none. */
const CITIES: Record<string, [latitude: number, longitude: number]> = {
  Amsterdam: [52.37, 4.9],
  Athens: [37.98, 23.73],
  Barcelona: [41.39, 2.17],
  Berlin: [52.52, 13.4],
  Brussels: [50.85, 4.35],
  'Buenos Aires': [-34.6, -58.38],
  'Cape Town': [-33.92, 18.42],
  Copenhagen: [55.68, 12.57],
  Dubai: [25.2, 55.27],
  Dublin: [53.35, -6.26],
  Istanbul: [41.01, 28.98],
  Johannesburg: [-26.2, 28.05],
  Lagos: [6.52, 3.38],
  Lisbon: [38.72, -9.14],
  London: [51.51, -0.13],
  Madrid: [40.42, -3.7],
  Milan: [45.46, 9.19],
  Moscow: [55.76, 37.62],
  Munich: [48.14, 11.58],
  Nairobi: [-1.29, 36.82],
  Oslo: [59.91, 10.75],
  Paris: [48.86, 2.35],
  Porto: [41.15, -8.61],
  'Rio de Janeiro': [-22.91, -43.17],
  Rome: [41.9, 12.5],
  'São Paulo': [-23.55, -46.63],
  Stockholm: [59.33, 18.07],
  Vienna: [48.21, 16.37],
  Warsaw: [52.23, 21.01],
  Zurich: [47.38, 8.54],
}

function cityAt(latitude: number, longitude: number): string | undefined {
  return Object.entries(CITIES).find(([, [lat, lng]]) => Math.hypot(lat - latitude, lng - longitude) < 0.2)?.[0]
}

function swappedAttributes([lat, lng]: Expression[]): Finding | undefined {
  if (lat?.kind !== 'attribute' || lng?.kind !== 'attribute') return undefined
  const says = (name: string, word: RegExp): boolean => wordsOf(name).some((each) => word.test(each))
  if (!says(lat.name, /^(?:lng|lon|long|longitude)$/) && !says(lng.name, /^lat(?:itude)?$/)) return undefined
  const message = `${lat.name} is read as the latitude and ${lng.name} as the longitude, so this picks users in another part of the world.`
  return {at: lat.at, message, hint: 'Write the latitude first, and then the longitude.'}
}

/** Why the centre makes more sense the other way round. */
function reasonToSwap(lat: number, lng: number, {args}: Call, project: Project): string | undefined {
  const [lats, lngs] = args
    .slice(3)
    .map((arg) => (arg.kind === 'attribute' ? project.settings.attributes.get(arg.name)?.range : undefined))
  const isDeclared = (y: number, x: number): boolean =>
    lats !== undefined && lngs !== undefined && y >= lats.min && y <= lats.max && x >= lngs.min && x <= lngs.max
  const city = cityAt(lng, lat)
  if (city) return `Swapped, it is ${city}.`
  if (isDeclared(lat, lng)) return undefined
  if (isDeclared(lng, lat)) return 'Swapped, it is among the declared users.'
  const isSvalbard = lat > 77.8 && lng > 10 && lng < 20
  return (lat < -56 || (lat > 72 && !isSvalbard)) && Math.abs(lng) < 66
    ? 'Hardly anyone lives so near the pole.'
    : undefined
}

function oddBox(call: Call, name: string, project: Project): Finding | undefined {
  const [lat, lng, halfSide] = call.args.map(numberIn)
  if (lat === undefined || lng === undefined || halfSide === undefined) return undefined
  const reason = halfSide < 10 ? reasonToSwap(lat, lng, call, project) : undefined
  if (reason) {
    const message = `This picks the users around latitude ${lat} and longitude ${lng}. ${reason}`
    return {at: call.args[0]!.at, message, hint: `The latitude comes first: write ${lng} ${lat}.`}
  }
  // Nobody places a continent to within a kilometre.
  const isPinpoint = [lat, lng].some((degrees) => /\.\d\d/.test(String(degrees)))
  const isRound = Number.isInteger(lat) && Number.isInteger(lng)
  const tooLarge = cityAt(lat, lng) ? 5 : isPinpoint ? 10 : isRound ? Infinity : 25
  if (halfSide < tooLarge || LARGE_PLACE.test(wordsOf(name).join(' '))) return undefined
  return {
    at: call.args[2]!.at,
    message: `The half-side is in degrees, so ${halfSide} takes in users up to ${formatCount(Math.round(halfSide * KILOMETRES_PER_DEGREE))} km north and south of the centre.`,
    hint: `For ${halfSide} km, write ${Number((halfSide / KILOMETRES_PER_DEGREE).toPrecision(2))}.`,
  }
}

/** An area has its latitude first, and its size in degrees. */
export const oddAreas: Check = ({project}) =>
  callsTo('in-area', project).flatMap(({owner, call}): Problem[] => {
    const swapped = swappedAttributes(call.args.slice(3))
    const found = swapped ?? oddBox(call, owner.name, project)
    return found ? [{code: 'odd-number', ...found, subject: owner.name}] : []
  })
