// "gpucrc/catalogue": the named models.

export { aliasesOf, catalogue, findCrc, identify } from './cpu/catalogue.js';
