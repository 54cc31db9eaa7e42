# The holdback comes second, so the launch has already taken its users.
- ID: Launch
  when: (>= client-version "4.9")
  Config: {ChatEnabled: true}
- ID: Holdback
  when: (and (>= client-version "4.10") (in-sample-group "Chat" 5 user-id))
  Config: {ChatEnabled: false}
- ID: Lisbon
  when: (= lcoale "pt-PT")
  Config: {ChatEnabled: true}
