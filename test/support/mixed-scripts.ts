import {randomFrom} from './generators.js'

/** The attributes that the scripts' project declares. `plan` is left undeclared, and `absent` is never given. */
export const ATTRIBUTES = {age: {type: 'int'}, ratio: {type: 'float'}, page: {type: 'string'}, staff: {type: 'bool'}}

export const PEOPLE = [
  {userid: '1', age: 31, ratio: 0.5, page: 'home', staff: true, plan: 'a'},
  {userid: 'ab-7', age: 0, ratio: 2.5, page: '', staff: false, plan: 'b'},
  {userid: '42', age: -3, ratio: -1.5, page: '😀', staff: false, plan: ''},
  {userid: '007', age: 2, ratio: 1, page: '3', staff: true, plan: 'a'},
]

/** Scripts that use every operator. Most operands are of the type that their place asks for, and some are of any. */
export function mixedScripts(seed, count) {
  const random = randomFrom(seed)
  const one = (...items) => items[Math.floor(random() * items.length)]
  let variables

  const LEAVES = {
    number: ['0', '1', '2', '3', '7', '0.5', '2.5', '(-2)', 'age', 'ratio', '4503599627370497'],
    text: ["''", "'a'", "'b'", "'3'", "'é😀'", 'page'],
    boolean: ['true', 'false', 'staff'],
    list: ['[]', '[1, 2, 3]', "['a', 'b']", '[0, 1]', '@[1, "a", null]', '[[1], []]'],
    other: ['null', '@{"a": 1}', '@{}', 'userid', 'plan'],
  }
  const unit = (d) => one('userid', 'userid', 'userid', '[userid, page]', `[userid, ${any(d)}]`, any(d))
  const salt = () =>
    random() < 0.9 ? one("salt='s'", "salt='t'", "full_salt='f'") : `${one('salt', 'full_salt')}=${any(0)}`
  const draw = (op, args, d) => `${op}(${args}, unit=${unit(d)}, ${salt()})`
  const p = (d) => one('0.3', '0.5', '1', of('number', d))
  const FORMS = {
    number: [
      (d) => `(${of('number', d)} ${one('+', '-', '*', '/', '%')} ${of('number', d)})`,
      (d) => `(-${of('number', d)})`,
      (d) => `${one('round', 'exp', 'sqrt')}(${of('number', d)})`,
      (d) => `${one('min', 'max')}(${of('number', d)}, ${of('number', d)})`,
      (d) => `${one('min', 'max', 'sum', 'product')}(values=${of('list', d)})`,
      (d) => `length(${of(one('list', 'text'), d)})`,
      (d) => draw('bernoulliTrial', `p=${p(d)}`, d),
      (d) =>
        draw(
          one('randomInteger', 'randomFloat'),
          `min=${one('0', '0', of('number', d))}, max=${one('9', of('number', d))}`,
          d,
        ),
    ],
    text: [
      (d) => draw('uniformChoice', `choices=[${of('text', d)}, ${of('text', d)}]`, d),
      (d) => draw('weightedChoice', `choices=['a', ${of('text', d)}], weights=[1, ${of('number', d)}]`, d),
      (d) => `(${one('absent', any(d))} ?? ${of('text', d)})`,
    ],
    boolean: [
      (d) => `(${any(d)} ${one('==', '!=')} ${any(d)})`,
      (d, type = one('number', 'text')) => `(${of(type, d)} ${one('<', '<=', '>', '>=', '==')} ${of(type, d)})`,
      (d) => `(${any(d)} ${one('&&', '||')} ${of('boolean', d)})`,
      (d) => `(!${any(d)})`,
    ],
    list: [
      (d) => `[${any(d)}, ${any(d)}]`,
      (d) => draw('bernoulliFilter', `choices=${of('list', d)}, p=${p(d)}`, d),
      (d) =>
        draw(
          one('sample', 'sample', 'sample', 'fastSample'),
          `choices=${of('list', d)}${one('', ', draws=1', `, draws=${of('number', d)}`)}`,
          d,
        ),
    ],
    other: [
      (d) => `${of('list', d)}[${of('number', d)}]`,
      (d) => `map(a=${any(d)}, b=1)${one('', `[${of('text', d)}]`)}`,
      (d) => draw('uniformChoice', `choices=${of('list', d)}`, d),
    ],
  }
  const anyType = () => one('number', 'number', 'text', 'boolean', 'list', 'other')
  const any = (depth) => of(anyType(), depth)

  function of(wanted, depth) {
    const type = random() < 0.08 ? anyType() : wanted
    const known = variables.filter((variable) => variable.type === type)
    if (known.length > 0 && random() < 0.35) return one(...known).name
    return depth > 0 && random() < 0.7 ? one(...FORMS[type])(depth - 1) : one(...LEAVES[type])
  }

  function assignment() {
    const type = anyType()
    const name =
      random() < 0.03 ? one('experimentSalt', 'saltSeparator', 'experiment_salt', 'page') : one('v', 'w', 'x', 'y')
    const value = of(type, one(1, 1, 2))
    variables.push({name, type})
    return `${name} = ${value};`
  }

  function statement() {
    if (random() < 0.7) return assignment()
    const test = of(one('boolean', anyType()), 1)
    const body = random() < 0.15 ? `return ${any(0)};` : assignment()
    return `if (${test}) { ${body} }${random() < 0.5 ? ` else { ${assignment()} }` : ''}`
  }

  return Array.from({length: count}, () => {
    variables = []
    return [...Array.from({length: one(1, 2, 3, 4)}, statement), 'done = 1;'].join('\n')
  })
}
