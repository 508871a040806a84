// Text from a grammar or a sentence only ever becomes `textContent`.
function add(parent, name, className, text) {
  const element = parent.appendChild(document.createElement(name));
  element.className = className;
  element.textContent = text ?? "";
  return element;
}

// While an element is pointed at or has the focus, those that `related` returns are lit.
function lights(element, related) {
  const light = on => () => related().forEach(other => other.classList.toggle("lit", on));
  element.onmouseenter = element.onfocus = light(true);
  element.onmouseleave = element.onblur = light(false);
}

// A part of the page that is filled when it is first opened.
function addDetails(parent, className, summary, fill) {
  const details = add(parent, "details", className);
  add(details, "summary", "", summary);
  details.addEventListener("toggle", () => fill(details), {once: true});
}

// ---- AVMs

const OPEN_LEVELS = 6;

function addTag(parent, number, isHome, tags) {
  if (!tags.has(number)) tags.set(number, {all: []});
  const tag = add(parent, "button", "tag", number), same = tags.get(number);
  same.all.push(tag);
  if (isHome) same.home = tag;
  lights(tag, () => same.all);
  tag.onclick = () => {
    for (let folded; (folded = same.home.closest(".closed")); ) folded.classList.remove("closed");
    same.home.scrollIntoView({block: "center", inline: "center"});
    same.home.focus();
  };
}

function showAvm(pieces) {
  const panel = document.getElementById("avm");
  panel.replaceChildren();
  const open = [], tags = new Map();
  let value = add(panel, "div", "value");
  for (const piece of pieces) {
    const mark = piece[0], text = piece.slice(1), inner = open.at(-1);
    if (mark === "=" || mark === "#") {
      addTag(value, text, mark === "=", tags);
    } else if (mark === ".") {
      add(value, "span", "type", text);
    } else if (mark === "[") {
      const box = add(value, "div", "matrix");
      box.classList.toggle("closed", open.length >= OPEN_LEVELS);
      add(box, "button", "type", text).onclick = () => box.classList.toggle("closed");
      if (inner?.closer) inner.box.classList.add("long");
      open.push({box});
    } else if (mark === "(") {
      const [opener, separator, closer] = text.split(" "), box = add(value, "div", "sequence");
      add(box, "span", "", opener);
      open.push({box, separator, closer});
    } else if (mark === ":") {
      add(inner.box, "span", "feature", text);
      value = add(inner.box, "div", "value");
    } else if (mark === ",") {
      const separator = text || inner.separator;
      if (inner.box.children.length > 1) add(inner.box, "span", separator === "," ? "separator" : "", separator);
      value = add(inner.box, "div", "value");
    } else if (open.pop().closer) {
      add(inner.box, "span", "", inner.closer);
    }
  }
}

// ---- Trees

const whole = document.getElementById("whole");
whole.onchange = () => document.querySelector("button.open")?.click();

// The tree of a reading's nodes, which are in preorder.
function nested(nodes) {
  const node = nodes.next().value;
  return {...node, daughters: Array.from({length: node.daughters}, () => nested(nodes))};
}

function flattened(node, all = []) {
  all.push(node);
  node.daughters.forEach(daughter => flattened(daughter, all));
  return all;
}

function addNode(parent, node, avms, differs) {
  const box = add(parent, "div", "node"), button = add(box, "button", "", node.label ?? node.name);
  if (node.label !== null) add(button, "small", "", node.name);
  button.classList.toggle("differs", differs(node));
  button.onclick = () => {
    document.querySelector("button.open")?.classList.remove("open");
    button.classList.add("open");
    document.getElementById("title").textContent = node.name;
    whole.disabled = node.whole === undefined;
    showAvm(avms[whole.checked ? node.whole ?? node.avm : node.avm] ?? [".(packed into another edge)"]);
  };
  const below = add(box, "div", "daughters");
  if (node.daughters.length === 0) add(add(below, "div", "node"), "span", "word", node.text || "∅");
  node.daughters.forEach(daughter => addNode(below, daughter, avms, differs));
}

function addTree(parent, tree, avms, differs = () => false) {
  addNode(add(parent, "div", "tree"), tree, avms, differs);
}

// ---- MRSs

const ownVariable = predication => predication.arguments.find(({role}) => role === "ARG0")?.variable;
const overlap = (a, b) => a && b && a[0] < b[1] && b[0] < a[1];

// A variable lights its other uses and the words that introduce it. A word lights its predicates and their variables.
function addMrs(parent, {mrs, tree}, differs = () => false) {
  const box = add(parent, "div", "mrs"), variables = [], predicates = new Map(), line = add(box, "div", "");
  const leaves = flattened(tree).filter(node => node.daughters.length === 0);
  const words = new Map(leaves.map(leaf => [leaf, add(line, "button", "word", leaf.text)]));
  const uses = name => variables.filter(variable => variable.textContent === name);
  const wordsOf = own => leaves.filter(leaf => overlap(leaf.characters, own.characters)).map(leaf => words.get(leaf));
  const around = own => [predicates.get(own), ...wordsOf(own), ...uses(ownVariable(own))];
  const addVariable = (row, name) => {
    const variable = add(row, "button", "variable", name);
    variable.title = (mrs.properties[name] ?? []).map(pair => pair.join(" ")).join(", ");
    variables.push(variable);
    const introducing = mrs.predications.filter(own => ownVariable(own) === name || own.label === name);
    lights(variable, () => [...uses(name), ...introducing.flatMap(own => [predicates.get(own), ...wordsOf(own)])]);
  };
  for (const [leaf, word] of words) {
    lights(word, () => [word, ...mrs.predications.filter(own => overlap(leaf.characters, own.characters)).flatMap(around)]);
  }
  const hook = add(box, "div", "");
  for (const [role, name] of [["TOP", mrs.top], ["INDEX", mrs.index]].filter(([, name]) => name)) {
    add(hook, "span", "role", role);
    addVariable(hook, name);
  }
  for (const own of mrs.predications) {
    const row = add(box, "div", differs(own) ? "differs" : "");
    predicates.set(own, add(row, "button", "predicate", own.predicate));
    lights(predicates.get(own), () => around(own));
    for (const {role, variable, constant} of [{role: "LBL", variable: own.label}, ...own.arguments]) {
      add(row, "span", "role", role);
      if (variable) addVariable(row, variable);
      else add(row, "span", "", `"${constant}"`);
    }
  }
  const constraints = add(box, "div", "");
  for (const [left, relation, right] of mrs.constraints) {
    const constraint = add(constraints, "span", "constraint");
    addVariable(constraint, left);
    add(constraint, "span", "", ` ${relation} `);
    addVariable(constraint, right);
  }
}

// ---- Differences

const nodeKey = node => JSON.stringify([node.name, node.span, node.daughters.map(daughter => daughter.span)]);

// Two MRSs number their variables differently, so an argument counts as the predications that introduce it.
function predicationKey(mrs, own) {
  const name = other => `${other.predicate} ${other.characters}`;
  const target = variable => {
    const label = mrs.constraints.find(([left, relation]) => left === variable && relation === "qeq")?.[2] ?? variable;
    const owners = mrs.predications.filter(other => ownVariable(other) === variable);
    return (owners.length ? owners : mrs.predications.filter(other => other.label === label)).map(name).sort();
  };
  const argument = ({role, variable, constant}) => [role, constant ?? (role === "ARG0" ? mrs.properties[variable] : target(variable))];
  return JSON.stringify([name(own), own.arguments.map(argument)]);
}

function addComparison(parent, readings, avms) {
  const line = add(parent, "p", "note", "Marked is what only one has of readings"), result = add(parent, "div", "");
  const choices = [0, 1].map(chosen => {
    const choice = add(line, "select", "");
    readings.forEach((_, index) => add(choice, "option", "", index + 1));
    choice.selectedIndex = chosen;
    return choice;
  });
  const compare = () => {
    result.replaceChildren();
    const [first, second] = choices.map(choice => readings[choice.selectedIndex]);
    for (const [reading, other] of [[first, second], [second, first]]) {
      add(result, "h3", "", `Reading ${readings.indexOf(reading) + 1}`);
      const nodes = new Set(flattened(other.tree).map(nodeKey));
      addTree(result, reading.tree, avms, node => !nodes.has(nodeKey(node)));
      const keys = new Set(other.mrs?.predications.map(own => predicationKey(other.mrs, own)));
      if (reading.mrs) addMrs(result, reading, own => !keys.has(predicationKey(reading.mrs, own)));
    }
  };
  choices.forEach(choice => choice.onchange = compare);
  compare();
}

// ---- The chart

// Unary rules may put an edge below itself, and it is then drawn without its daughters.
function edgeTree(edges, index, above = []) {
  const daughters = above.includes(index) ? [] : edges[index].daughters;
  return {...edges[index], daughters: daughters.map(daughter => edgeTree(edges, daughter, [...above, index]))};
}

function addChart(parent, {tokens, edges, total}, avms) {
  if (edges.length < total) add(parent, "p", "note", `${edges.length} of its ${total} edges are shown.`);
  const chart = add(parent, "div", "chart"), chosen = add(parent, "div", ""), spans = new Map();
  const place = (element, [start, end]) => element.style.gridColumn = `${start + 1} / ${Math.max(end, start + 1) + 1}`;
  for (const [form, span] of new Map(tokens.map(token => [JSON.stringify(token), token])).values()) {
    place(add(chart, "span", "word", form), span);
  }
  const width = ({span: [start, end]}) => end - start;
  for (const index of [...edges.keys()].sort((a, b) => width(edges[a]) - width(edges[b]))) {
    const {span, name, label} = edges[index], key = String(span);
    if (!spans.has(key)) spans.set(key, add(chart, "div", "span"));
    place(spans.get(key), span);
    const button = add(spans.get(key), "button", "", label ?? name);
    button.title = name;
    button.onclick = () => {
      chosen.replaceChildren();
      addTree(chosen, edgeTree(edges, index), avms);
      chosen.querySelector("button").click();
      chosen.scrollIntoView({block: "nearest"});
    };
  }
}

// ---- The page

const main = document.querySelector("main");
for (const data of document.querySelectorAll('script[type="application/json"]')) {
  const [{sentence, summary, why, readings, chart}, avms] = JSON.parse(data.textContent);
  const section = add(main, "section", "");
  add(section, "h2", "", sentence);
  add(section, "p", "note", summary);
  if (why) add(section, "pre", "", why);
  readings.forEach(reading => reading.tree = nested(reading.nodes.values()));
  if (chart) addDetails(section, "edges", "Chart", details => addChart(details, chart, avms));
  if (readings.length > 1) addDetails(section, "comparison", "Compare two readings", details => addComparison(details, readings, avms));
  readings.forEach((reading, index) => {
    add(section, "h3", "", `Reading ${index + 1}`);
    addTree(section, reading.tree, avms);
    if (reading.mrs) addDetails(section, "semantics", "MRS", details => addMrs(details, reading));
  });
}
main.querySelector(".node > button")?.click();
