- name: Staff get the new search on any version
  user: "42"
  context: {email: ada@example.com, version: 1.0.0}
  expect:
    experiments:
      new-search: {variant: "on", reason: targeting}
- name: Old apps keep the old search
  user: "42"
  context: {email: ada@example.org, version: 2.3.9}
  expect:
    experiments:
      new-search: {variant: "off", reason: default}
- name: Free plans keep the grey button
  user: "42"
  context: {plan: free}
  expect:
    experiments:
      button-color: {params: {value: "#888"}}
- name: The drill is not shipped switched on
  user: "42"
  expect:
    experiments:
      fail-payments: {params: {value: false}}
