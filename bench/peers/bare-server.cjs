// The ceiling for any Node server: it reads the request and returns a fixed body.
const {createServer} = require('node:http')

const body = process.argv[2]
const headers = {'Content-Type': 'application/json', 'Content-Length': Buffer.byteLength(body)}
const server = createServer((request, response) =>
  request.resume().on('end', () => response.writeHead(200, headers).end(body)),
)
server.listen(0, '127.0.0.1', () => console.error(`Listening on http://127.0.0.1:${server.address().port}`))
