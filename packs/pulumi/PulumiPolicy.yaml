description: Sizes pods for a serverless platform, applies their flavors and refuses those that fit none.
runtime:
  name: nodejs
  options:
    typescript: false
