// A small HTTP load generator. Node's own client costs more per request than the servers that it would measure.
import {connect} from 'node:net'

const CONNECTIONS = 32

/** Keeps one request in flight on each connection, on loopback, for `seconds`. */
export async function load(port, requestFor, seconds) {
  const started = performance.now()
  const latencies = []
  let [sent, failed] = [0, 0]
  const drive = () =>
    new Promise((resolve) => {
      const socket = connect({port, host: '127.0.0.1', noDelay: true}).setEncoding('latin1')
      let [received, sentAt] = ['', 0]
      const send = () => {
        sentAt = performance.now()
        if (sentAt - started > 1000 * seconds) return resolve(socket.removeAllListeners('close').destroy())
        socket.write(requestFor(sent++))
      }
      socket.on('connect', send).on('error', () => {})
      socket.on('close', () => resolve(failed++))
      socket.on('data', (chunk) => {
        received += chunk
        const head = received.indexOf('\r\n\r\n')
        if (head < 0 || received.length < head + 4 + Number(/content-length: (\d+)/i.exec(received)[1])) return
        if (!received.startsWith('HTTP/1.1 200')) failed++
        latencies.push(performance.now() - sentAt)
        received = ''
        send()
      })
    })
  await Promise.all(Array.from({length: CONNECTIONS}, drive))
  const p99 = Float64Array.from(latencies).sort()[Math.floor(0.99 * latencies.length)]
  return {rate: (1000 * latencies.length) / (performance.now() - started), p99, answered: latencies.length, failed}
}
