// Be the algorithm: the optimal strategy with some of its chances changed, and its ratio on each input.
const MAX_CONTROLS = 12;
const optimalChances = () => game.nodes.map((node) => Object.fromEntries(
  Object.entries(node.play ?? {}).map(([state, moves]) => [state, moves.map((move) => read(move.chance))])));
let chances = optimalChances();

function expectedCosts() {
  const masses = [{ [game.start]: ONE }], paid = [ZERO];
  return game.nodes.map((node, n) => {
    if (n === 0) return ZERO;
    [masses[n], paid[n]] = [{}, paid[node.parent]];
    for (const [state, mass] of Object.entries(masses[node.parent])) {
      node.play[state].forEach((move, i) => {
        const share = times(mass, chances[n][state][i]);
        masses[n][move.to] = add(masses[n][move.to] ?? ZERO, share);
        paid[n] = add(paid[n], times(share, read(move.cost)));
      });
    }
    return Object.entries(masses[n]).reduce((sum, [s, mass]) => add(sum, times(mass, read(game.states[s].final))), paid[n]);
  });
}

const size = (ratio) => (ratio === null ? Infinity : float(ratio));
const worstOf = (ratios) => ratios.reduce((a, b) => (game.sign * size(b) > game.sign * size(a) ? b : a));

function drawBars() {
  const costs = expectedCosts(), minimax = game.minimax === null ? 1 : float(read(game.minimax));
  const ratios = game.sliders.map((input) => worstOf(input.nodes.map((n) => ratioOf(costs[n], read(game.nodes[n].opt)))));
  const worst = worstOf(ratios), widest = 1.1 * Math.max(1, 1.3 * minimax, ...ratios.map(size).filter(Number.isFinite));
  byId("bars").replaceChildren(...game.sliders.flatMap((input, i) => {
    const free = input.nodes.every((n) => game.nodes[n].opt === "0");
    if (free && game.sign * size(ratios[i]) <= 0) return [];
    const row = element("div", "bar"), track = element("div", "track"), fill = element("i", ""), line = element("b", "");
    fill.style.width = `${Math.min(100, (100 * size(ratios[i])) / widest)}%`;
    fill.className = game.sign * (size(ratios[i]) - minimax) > 1e-9 ? "worse" : "";
    line.style.left = `${(100 * minimax) / widest}%`;
    track.append(fill, line);
    row.append(element("span", "", inputName(input)), track, element("output", "", ratios[i] === null ? "infinite" : size(ratios[i]).toFixed(3)));
    return [row];
  }));
  showRatio(byId("worst"), worst);
  const gap = Math.abs(size(worst) - minimax);
  byId("mine").textContent = gap < 1e-9 ? "On the line: no algorithm does better." : "The black line is the minimax ratio.";
  controls.forEach(({ n, state, i, slider, share }) => {
    share.textContent = short(chances[n][state][i]);
    slider.value = Math.round(STEPS * float(chances[n][state][i]));
  });
}

// The other answers keep their proportions.
function setChance(n, state, i, chance) {
  const others = minus(ONE, chances[n][state][i]), left = minus(ONE, chance), count = read(chances[n][state].length - 1);
  chances[n][state] = chances[n][state].map((p, j) => (j === i ? chance : times(left, others[0] ? over(p, others) : over(ONE, count))));
}

// The choices that the hardest prior meets come first, and among them the earliest.
const onPrior = new Set(game.sliders.filter((input) => input.hardest !== "0").flatMap((input) => input.nodes.flatMap((n) => pathTo(game.nodes, n))));
const controls = game.nodes
  .flatMap((node, n) => Object.entries(node.play ?? {}).flatMap(([state, moves]) => moves.slice(1).map((_, i) => ({ n, state, i: i + 1 }))))
  .sort((a, b) => onPrior.has(b.n) - onPrior.has(a.n) || game.nodes[a.n].round - game.nodes[b.n].round)
  .slice(0, MAX_CONTROLS)
  .map(({ n, state, i }) => {
    const node = game.nodes[n], single = game.picture.kind === "days";
    const when = single ? `day ${node.round}` : `${node.round > 1 ? `after ${node.before}` : "at the start"}; ${game.states[state].words}, ${node.request}`;
    const made = sliderRow(`${when}: ${node.play[state][i].words}`, (value) => { setChance(n, state, i, over(value, read(STEPS))); drawBars(); });
    byId("chances").append(made.row);
    return { n, state, i, ...made };
  });

if (game.nodes.length > 1 && Object.keys(game.nodes[1].play).length) {
  if (!controls.length) byId("chances").textContent = "On these inputs the optimal strategy tosses no coin, so there is nothing to move.";
  controls.forEach(({ n, state, i }) => setChance(n, state, i, ZERO));
  byId("optimal").addEventListener("click", () => { chances = optimalChances(); drawBars(); });
  drawBars();
}
