- ID: staff-preview
  when: (in-list "staff" user-id)
  Config: {ShowGiftNote: true}
