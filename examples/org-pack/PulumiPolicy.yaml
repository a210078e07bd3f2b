description: Sizes pods for Huawei CCI, by the organisation's settings.
runtime:
  name: nodejs
  options:
    typescript: false
