unit: userid
runtime: planout
attributes:
  platform: {type: string, values: {ios: 40, android: 35, web: 25}}
  country: {type: string, values: {US: 55, DE: 25, BR: 20}}
