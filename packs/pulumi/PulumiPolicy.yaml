description: Sizes pods for Huawei CCI, applies their flavors and refuses those that fit none.
runtime:
  name: nodejs
  options:
    typescript: false
