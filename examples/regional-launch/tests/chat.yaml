- name: Portugal gets chat
  user: "42"
  context: {locale: pt-PT, client-version: 4.10}
  expect: {controls: {ChatEnabled: true}, rules: [LisbonChat]}
- name: A visitor to Lisbon gets chat
  user: "42"
  context: {locale: en-US, client-version: "5.0", current-lat: 38.7, current-lng: -9.1}
  expect: {controls: {ChatEnabled: true}}
- name: An old app does not
  user: "42"
  context: {locale: pt-PT, client-version: 4.9}
  expect: {controls: {ChatEnabled: false}}
