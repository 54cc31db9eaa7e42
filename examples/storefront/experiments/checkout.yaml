# These experiments change the same page, so no user may be in two of them.
namespace: checkout
goal: purchase
segments: 100
defaults: {color: gray, label: Order, wallet: false}
history:
  - add: button
    segments: 40
    factors:
      color: [gray, green]
      label: [Order, Buy now]
  - add: wallet
    segments: 20
    when: (one-of platform "ios" "android")
    variants:
      - {name: control}
      - {name: wallet-first, params: {wallet: true}}
