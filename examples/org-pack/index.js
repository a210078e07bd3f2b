const { startPack } = require('./podfit/packs/pulumi/start-pack');

startPack('acme-cci', () => require('./settings'));
