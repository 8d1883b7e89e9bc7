"""What labs call their columns, in English, Portuguese and Spanish. All of it is folded: lower case, no accents."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

Phrase = tuple[str, ...]


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_FILLERS = _set("of the at in per de da do das dos del la el em en na por ao al")
MEANS = _set("mean average avg media medio medias promedio prom med qm")
MEASURED = _set("measured observed obs exp experimental medida medido observada observado")
# With one of these, a column is taken only where the measurement itself is not there.
STAND_INS = _set(
    "set setpoint target alvo ajustada desejada consigna objetivo calc calculated computed calculada calculado"
)
NUMBERING = _set("id no n nr num number numero label name nome nombre rotulo codigo code identificacao")
# With one of these, a column is about the quantity but is not the measurement itself.
NOT_MEASURED = _set(
    "nominal rated catalogue catalog catalogo declared declarada expected esperada theoretical teorica teorico "
    "fit fitted predicted estimated estimada estimado modelled residual residuo "
    "simulated simulada manufacturer fabricante weighted ponderada ponderado sorted ranked ordenado "
    "min minimum minima minimo max maximum maxima maximo sd std stdev dp desv desvio desviacion deviation dev se sem u "
    "cv cvf variation variacao variacion error erro uncertainty incerteza incertidumbre tolerance "
    "cumulative accumulated acumulado acumulada sum soma suma relative relativa ratio frac count "
    "absolute absoluta abs log ln sqrt option "
    "atmospheric atmosferica barometric barometrica air ar aire ambient ambiente room wind vento viento"
)
SUMMARIES = MEANS | _set(
    "means averages total totals totais totales subtotal sum soma somatorio suma median mediana sd std stdev stddev "
    "desvio desv dp desviacion deviation variance variancia varianza cv cvf min minimum minimo minima max maximum "
    "maximo maxima overall count contagem amplitude sq cu cuc cuh ceu cud cue eu du uniformity uniformidade uniformidad"
)
REMARKS = _set(
    "note notes remark remarks comment comments obs observation observations observacao observacoes observacion "
    "observaciones nota notas comentario comentarios"
)
SPECIMEN_WORDS = _set(
    "specimen sample unit emitter dripper nozzle sprinkler microsprinkler amostra unidade emissor gotejador bocal "
    "aspersor microaspersor muestra unidad emisor gotero boquilla especime especimen "
    "specimens samples emitters drippers nozzles amostras emissores gotejadores bocais muestras emisores goteros"
)
REPETITION_WORDS = _set(
    "repetition rep repeat replicate replication replica trial run reading repeticao leitura ensaio repeticion "
    "lectura ensayo repetitions reps replicates repeticoes repeticiones leituras"
)


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text).casefold()
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=4096)
def words_of(text: str) -> Phrase:
    spaced = fold(text).replace("δ", "delta ").replace("∆", "delta ")
    words = re.findall(r"[^\W\d_]+|\d+", spaced)
    return tuple(word for word in words if word not in _FILLERS) or tuple(words)


@dataclass(frozen=True)
class Term:
    """`names` count anywhere in a header, and `symbols` only on their own. A word in `unless` rules a header out.
    A `loose` name is the whole header, and gives way to any other."""

    names: tuple[Phrase, ...]
    symbols: tuple[Phrase, ...] = ()
    unless: frozenset[str] = frozenset()
    loose: tuple[Phrase, ...] = ()


def _term(names: str, symbols: str = "", unless: str = "", loose: str = "") -> Term:
    def phrases(listed: str) -> tuple[Phrase, ...]:
        return tuple(words_of(phrase) for phrase in listed.split(",") if phrase)

    return Term(phrases(names), phrases(symbols), _set(unless), phrases(loose))


_CATCH = (
    "catch, collected, water, applied, precipitation, precipitacao, precipitacion, coleta, coletado, coletada, "
    "recogido, recogida, agua"
)
_LOSS = (
    "head loss, headloss, pressure loss, pressure drop, friction loss, loss, differential pressure, perda de carga, "
    "perda de pressao, perda, queda de pressao, perdida de carga, perdidas de carga, perdida de presion, perdida, "
    "caida de presion, head losses, losses, perdas, perdidas, friction head, pressure difference, differential, "
    "diferencial, diferenca de pressao, diferencia de presion, p1 p2, h1 h2"
)
_SIZES = "diameter diametro nozzle bocal boquilla bore area spacing espacamento height temperature temperatura"
_PLACES = "position, posicao, posicion, station, estaca"
_DISTANCE = f"distance, dist, distancia, {_PLACES}"

TERMS: dict[str, Term] = {
    "pressure": _term(
        "pressure, press, pres, pressure head, head, pressao, pressoes, presion, presiones, carga, altura manometrica",
        "p, h, ps",
    ),
    "flow": _term(
        "flow, flows, flow rate, flowrate, discharge, discharge rate, vazao, vazoes, descarga, caudal, caudales, "
        "gasto, flujo, fluxo, emission rate",
        "q, qm",
        "coefficient coeficiente exponent",
    ),
    "specimen": _term(
        ", ".join(sorted(SPECIMEN_WORDS)) + ", corpo de prova",
        "id, label, item, model, modelo, serial, device, peca, pieza",
    ),
    "repetition": _term(", ".join(sorted(REPETITION_WORDS))),
    "series": _term("series, serie, direction, sentido"),
    "maker": _term("maker, manufacturer, make, brand, fabricante, marca"),
    "diameter": _term(
        "diameter, diam, bore, orifice, diametro, orificio",
        "d, di, dia, ø, φ",
        "wetted molhado mojado jet jato chorro collector coletor can outer outside external externo exterior "
        "pipe tube tubing tubo tubulacao tuberia",
        "nozzle, nozzle size, nozzle id, bocal, boquilla",
    ),
    "cv": _term("cv, cvf, cvq, c v, coefficient of variation, coeficiente de variacao, coeficiente de variacion"),
    "time": _term("time, duration, tempo, duracao, tiempo, duracion", "t"),
    "mass": _term("mass, weight, massa, peso, masa", "m", "tare tara"),
    "temperature": _term("temperature, temp, temperatura", "t, tw"),
    "row": _term("row, line, linha, fila, fileira, renglon, linea", "i, lin"),
    "col": _term("col, column, coluna, columna", "j"),
    "x": _term("x, easting, abscissa, abscisa", loose="east, leste"),
    "y": _term("y, northing, ordenada", loose="north, norte"),
    "depth": _term(
        f"depth, lamina, altura de agua, profundidad, {_CATCH}",
        "d, h, z, altura",
        _SIZES,
        "value, valor, reading, leitura, lectura",
    ),
    "volume": _term(f"volume, vol, volumen, {_CATCH}", "v", _SIZES),
    "rate": _term(
        f"rate, intensity, intensidade, intensidad, taxa, tasa, pluviometria, lamina, depth, {_CATCH}",
        "i, ia",
        _SIZES,
    ),
    "radius": _term(f"radius, raio, radio, {_DISTANCE}", "r, ri, s, si, x", loose=f"alcance, {_PLACES}"),
    "offset": _term(f"offset, afastamento, desplazamiento, {_DISTANCE}", "x, y", loose=_PLACES),
    "head_loss": _term(_LOSS, "hf, hl, dh, dp, delta h, delta p, h f", "local localizada", "h"),
    "gradient": _term(f"gradient, gradiente, {_LOSS}", "j, hf"),
    "velocity": _term("velocity, speed, velocidade, velocidad", "v"),
    "length": _term("length, comprimento, longitud, largo", "l", "equivalent equivalente"),
}
# These name a thing or a place in the order. All other terms are measured quantities.
LABEL_TERMS = _set("specimen repetition series maker row col")
CATCH_TERMS = _set("depth volume rate")
