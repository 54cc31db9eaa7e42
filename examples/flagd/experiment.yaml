runtime: flagd   # flagd-legacy if your daemon is older than 0.15
attributes:
  plan: {type: string, values: {free: 70, pro: 25, team: 5}}
