// Code that comes from V8's cache cannot use import() itself.
module.exports = (specifier) => import(specifier)
