description: Does a free-shipping banner bring more purchases?
salt: banner
goal: purchase
variants:
  - {name: control, weight: 60, params: {text: ""}}
  - {name: free-shipping, weight: 25, params: {text: Free shipping over $50}}
  - {name: countdown, weight: 25, params: {text: "Order today, ships tomorrow"}}
