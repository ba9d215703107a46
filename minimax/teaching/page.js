// The experiment: the Bayes-optimal reply to the weights on screen, by backward induction in exact fractions.
"use strict";

const gcd = (a, b) => { while (b) [a, b] = [b, a % b]; return a < 0n ? -a : a; };
const fraction = (n, d = 1n) => { const g = gcd(n, d) * (d < 0n ? -1n : 1n); return [n / g, d / g]; };
const read = (typed) => fraction(...String(typed).split("/").map(BigInt));
const add = (a, b) => fraction(a[0] * b[1] + b[0] * a[1], a[1] * b[1]);
const times = (a, b) => fraction(a[0] * b[0], a[1] * b[1]);
const over = (a, b) => fraction(a[0] * b[1], a[1] * b[0]);
const less = (a, b) => a[0] * b[1] < b[0] * a[1];
const written = (a) => (a[1] === 1n ? `${a[0]}` : `${a[0]}/${a[1]}`);
const float = (a) => Number((a[0] * 10n ** 15n) / a[1]) / 1e15;
const short = (a) => (game.exact && written(a).length <= 11 ? written(a) : float(a).toFixed(4));
const ZERO = read(0), STEPS = 1000;

const byId = (id) => document.getElementById(id);
const game = JSON.parse(byId("data").textContent);
const sign = read(game.sign);
let weights = [];

function element(tag, className, text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

function bestReply(prior) {
  const stop = game.nodes.map(() => ZERO);
  game.sliders.forEach((slider, i) => {
    for (const node of slider.nodes) stop[node] = over(prior[i], read(slider.nodes.length));
  });
  const reach = [...stop], value = game.nodes.map(() => ({})), choice = game.nodes.map(() => ({}));
  let opt = ZERO;
  for (let n = game.nodes.length - 1; n > 0; n--) {
    const node = game.nodes[n];
    if (reach[n][0] === 0n) continue;
    opt = add(opt, times(stop[n], read(node.opt)));
    reach[node.parent] = add(reach[node.parent], reach[n]);
    for (const [state, moves] of Object.entries(node.moves)) {
      let best = null;
      for (const move of moves) {
        const ahead = add(value[n][move[0]] ?? ZERO, times(stop[n], read(node.final[move[0]])));
        const total = add(times(reach[n], read(move[1])), ahead);
        if (best === null || less(total, best)) [best, choice[n][state]] = [total, move];
      }
      value[node.parent][state] = add(value[node.parent][state] ?? ZERO, best);
    }
  }
  const states = [game.start], lines = [];
  game.nodes.forEach((node, n) => {
    if (n === 0 || reach[n][0] === 0n) return;
    const move = choice[n][states[node.parent]];
    states[n] = move[0];
    if (move[2] !== null) lines.push(move[2]);
  });
  return { cost: value[0][game.start], opt, lines };
}

function ratioOf(cost, opt) {
  const paid = add(cost, times(read(-1), read(game.additive)));
  if (opt[0] === 0n) return game.sign < 0 || paid[0] > 0n ? null : ZERO;
  const ratio = over(paid, opt);
  return less(ratio, ZERO) ? ZERO : ratio;
}

function drawGauge(ratio) {
  if (game.minimax === null) return;
  const minimax = float(read(game.minimax)), span = Math.abs(minimax - 1) || 0.5;
  const low = Math.min(minimax, game.sign > 0 && game.additive !== "0" ? 0 : 1) - 0.12 * span;
  const high = Math.max(minimax, 1) + 0.12 * span;
  const place = (x) => `${Math.max(0, Math.min(100, (100 * (x - low)) / (high - low)))}%`;
  byId("line").style.left = place(minimax);
  byId("one").style.left = place(1);
  byId("one").hidden = Math.abs(minimax - 1) < 0.15 * (high - low);
  byId("needle").style.left = place(ratio === null ? Infinity : float(ratio));
}

function update() {
  const total = weights.reduce(add, ZERO), empty = total[0] === 0n, shown = byId("bayes");
  const prior = weights.map((weight) => (empty ? ZERO : over(weight, total)));
  rows.forEach((row, i) => { row.share.textContent = short(prior[i]); row.slider.dataset.probability = written(prior[i]); });
  byId("needle").hidden = empty;
  if (empty) {
    shown.textContent = shown.dataset.exact = byId("costs").textContent = "";
    byId("verdict").textContent = "Give some input a weight.";
    return byId("reply").replaceChildren();
  }
  const { cost, opt, lines } = bestReply(prior), ratio = ratioOf(cost, opt);
  shown.dataset.exact = ratio === null ? "inf" : written(ratio);
  const readable = ratio !== null && game.exact && ratio[1] !== 1n && written(ratio).length <= 15;
  shown.textContent = ratio === null ? "infinite" : (readable ? `${written(ratio)} = ` : "") + float(ratio).toFixed(6);
  byId("costs").textContent = `E[ALG] = ${short(times(sign, cost))}, E[OPT] = ${short(times(sign, opt))}`;
  const gap = ratio === null || game.minimax === null ? null : add(read(game.minimax), times(read(-1), ratio));
  byId("verdict").textContent = gap === null ? "" : gap[0] === 0n || (!game.exact && Math.abs(float(gap)) < 1e-8)
    ? "On the line: this prior is a hardest one."
    : `${Math.abs(float(gap)).toPrecision(3)} short of the minimax ratio.`;
  const listed = lines.length > 8 ? [...lines.slice(0, 8), `and ${lines.length - 8} more choices`] : lines;
  byId("reply").replaceChildren(...(listed.length ? listed : ["It never takes a step worth naming."]).map((l) => element("li", "", l)));
  drawGauge(ratio);
}

function setWeights(values) {
  const largest = values.reduce((a, b) => (less(a, b) ? b : a), ZERO);
  // The sliders show the nearest step, but the weights stay exact until one is moved.
  weights = values.map((value) => (largest[0] === 0n ? ZERO : times(over(value, largest), read(0.8 * STEPS))));
  rows.forEach((row, i) => { row.slider.value = Math.round(float(weights[i])); });
  update();
}

const rows = game.sliders.map((input, i) => {
  const row = element("label", "weight"), share = element("output", "");
  const slider = Object.assign(element("input", ""), { type: "range", min: 0, max: STEPS });
  slider.addEventListener("input", () => { weights[i] = read(slider.value); update(); });
  const name = input.name + (input.nodes.length > 1 ? ` (all ${input.nodes.length} relabellings)` : "");
  row.append(element("span", "", name), slider, share);
  byId("weights").append(row);
  return { slider, share };
});
const uniform = () => setWeights(game.sliders.map(() => read(1)));
byId("hardest").addEventListener("click", () => setWeights(game.sliders.map((input) => read(input.hardest))));
byId("uniform").addEventListener("click", uniform);
uniform();

byId("along")?.addEventListener("change", (event) => {
  document.querySelectorAll(".path").forEach((chart, i) => { chart.hidden = i !== event.target.selectedIndex; });
});
