description: Does a free first bag bring more subscribers?
salt: offer
goal: subscribe
variants:
  - {name: control, params: {headline: "Fresh coffee, every month", button: Subscribe}}
  - {name: free-bag, params: {headline: Your first bag is on us, button: Claim my free bag}}
