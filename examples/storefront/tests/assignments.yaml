- name: Shoppers outside the US get no offer
  user: "42"
  context: {country: DE, platform: web}
  expect:
    experiments:
      discount: {enrolled: false}
- name: The web never gets the wallet button
  user: "42"
  context: {country: US, platform: web}
  expect:
    experiments:
      checkout: {params: {wallet: false}}
