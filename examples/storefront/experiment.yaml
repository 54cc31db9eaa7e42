unit: userid
runtime: planout
attributes:
  platform: {type: string, values: {ios: 40, android: 35, web: 25}}
  country: {type: string, values: {US: 55, DE: 25, BR: 20}}
metrics:
  - {name: revenue, event: purchase, type: sum, cap: 99%}
  - {name: order-value, event: purchase, type: average}
  - {name: crash, better: lower, guardrail: 10%}
