- ID: Staff
  when: (in-list "staff" user-id)
  Config: {ChatEnabled: true}

# The holdback comes first: a rule is skipped once any of its controls is set.
- ID: LisbonChat-Holdback
  when: >
    (and (or (= locale "pt-PT") (in-area 38.72 -9.14 0.5 current-lat current-lng))
         (in-sample-group "LisbonChat" 5 user-id))
  Config: {ChatEnabled: false}

- ID: LisbonChat
  when: >
    (and (or (= locale "pt-PT") (in-area 38.72 -9.14 0.5 current-lat current-lng))
         (>= client-version "4.10"))
  Config: {ChatEnabled: true}

- ID: HeavyPosters
  when: (and (> posts 400) (in-sample-group "Feed" 50 user-id))
  Config: {PageSize: 50, FeedToken: "sets:BalancedFeed"}
