// The only place where elements are made. A string child always becomes a text node.

const SVG = 'http://www.w3.org/2000/svg';

/** An element from `tag.class.class`. An attribute named on… is a listener; a null or false one is left out. */
export function h(name, ...rest) {
  const [tag, ...classes] = name.split('.');
  return build(document.createElement(tag), classes, rest);
}

export function svg(name, ...rest) {
  const [tag, ...classes] = name.split('.');
  return build(document.createElementNS(SVG, tag), classes, rest);
}

/** Replaces an element's children. Lists are flattened, and null, false and '' are skipped. */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0).map(spelledOut));
  return element;
}

/** Spells out the characters that would reorder the text around them, as the command does. */
function spelledOut(child) {
  return typeof child === 'string' ? child.replace(/[\u202a-\u202e\u2066-\u2069]/g, (c) => `\\u${c.charCodeAt(0).toString(16)}`) : child;
}

function build(element, classes, rest) {
  const attributes = rest[0]?.constructor === Object ? rest.shift() : {};
  element.classList.add(...classes);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith('on')) {
      element.addEventListener(name.slice(2), value);
    } else if (value != null && value !== false) {
      element.setAttribute(name, value === true ? '' : value);
    }
  }
  return fill(element, rest);
}
