attributes:
  locale: {type: string, values: {en-US: 70, pt-BR: 20, pt-PT: 10}}
  client-version: {type: version, values: {"4.9": 20, "4.10.1": 50, "5.0": 30}}
  posts: {type: int, min: 0, max: 500}
sets:
  BalancedFeed: {RecencyWeight: 0.5, ActivityWeight: 0.5}
