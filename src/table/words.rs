//! The words by which headings say what their columns are. All are folded.

/// In this list and the next two, an earlier word wins if a table has several.
pub const NAME: &[&str] = &[
    "name",
    "materialname",
    "material",
    "ingredient",
    "rawmaterial",
];
pub const COST: &[&str] = &["cost", "unitcost", "costs", "price", "unitprice"];
pub const TERM: &[&str] = &["term", "terms", "factor", "component"];

/// A heading with one of these words may be that of the names.
pub const NAMING: &str = "name names material materials ingredient ingredients food foods feed feeds \
    feedstuff feedstuffs item items description product products commodity component components \
    stream feedstock scrap alloy coffee bean fertilizer fertiliser grade bezeichnung rohstoff zutat \
    futtermittel nom ingrédient ingrédients matière aliment nombre nome ingrediente ingredientes \
    insumo alimento alimentos naam grondstof nazwa surowiec název surovina bahan nama название \
    наименование сырье сырьё ингредиент 名称 原料 原料名称";

/// Columns that tell rows apart or sort them, and hold no quality.
pub const IDENTIFYING: &str = "id no nr num number code sku index idx ref sl sno row lot year date \
    updated ifn ndb ean gtin plu unnamed artikelnummer artnr código codigo kod код \
    lp pos article artikel артикул 编号 序号";
pub const SORTING: &str = "category group type class family kind supplier vendor source origin unit \
    units uom note notes remark remarks comment comments kategorie gruppe lieferant bemerkung";

pub const PRICING: &str = "cost costs price prices preis preise kosten prix coût cout precio precios \
    costo coste preço preco custo prezzo prijs pris cena koszt hinta harga fiyat цена стоимость \
    价格 单价 価格";

/// A heading with one of these words is not the purchase price of a unit of the material.
pub const OTHER_PRICING: &str = "total shadow reduced freight transport shipping handling storage \
    holding fixed setup processing selling sale sales old last previous change date source basis \
    min max low high index rank profit revenue margin income";

pub const LEAST: &str = "min minimum minimal mini lower lb least mínimo minimo mín mindest мин минимум \
    下限 最小用量 最低用量 用量下限";
pub const MOST: &str = "max maximum maximal maxi upper ub most máximo maximo máx maks höchst макс максимум \
    上限 最大用量 最高用量 用量上限";
pub const SHARE: &str = "inclusion incl fraction share proportion incorporation percentage anteil \
    inclusión inclusão dose dosage";
pub const AMOUNT: &str = "usage use amount quantity qty weight mass volume order purchase menge \
    serving servings units tonnage";
pub const STOCK: &str = "available availability avail stock stocks inventory supply capacity onhand hand \
    bestand lagerbestand vorrat verfügbar disponible disponibilidad disponível estoque voorraad \
    zapas запас остаток 库存";
/// A heading with one of these may be that of a limit, whatever its other words are.
pub const LIMITING: &str = "min max minimum maximum limit cap upper ceiling inclusion stock inventory supply \
    höchstmenge höchstanteil maxmenge limite límite";
/// Words that the heading of a limit on a material may also have, as in `Max level in diet`.
pub const BESIDE_LIMITS: &str = "limit limits bound allowed allowable rate level value of in on at \
    the batch mix blend diet ration recipe formula charge feed constraint default typical recommended current daily weekly monthly";

/// Words that may stand beside `min` or `max` without saying what is limited.
pub const BESIDE_ENDS: &str = "limit limits bound bounds allowed value level content amount qty \
    quantity nutrition nutrient daily intake";

/// Words that indicate a product's specification.
pub const SPECIFYING: &str = "spec specs specification specifications requirement requirements required \
    req target targets need needs demand rda allowance allowances constraints bedarf";

/// Words that indicate the amount of a product that is to be made.
pub const DEMAND: &str =
    "demand quantity qty amount batch order orders output production tonnes tons tonnage sales";

/// Columns by which a table lists the same materials several times.
pub const OCCASIONS: &str = "date day week month quarter year period time timestamp scenario season \
    datum monat fecha mes";

/// Rows that sum up a table, or state what is required of the blend.
pub const SUMMARY: &str = "total totals sum grandtotal subtotal average mean min max minimum maximum \
    requirement requirements required target lowerbound upperbound lowerlimit upperlimit lb ub \
    specification summe gesamt итого 合计";

/// Headings of a column whose cells are the names of qualities, as in a transposed table.
pub const QUALITIES: &str = "nutrient nutrients element elements property properties parameter \
    parameters analysis attribute attributes quality nährstoff nutriente nutrientes nutriment";

/// In a long layout, other words for the column of headings, and those for the column of values.
pub const MEASURED: &str = "compound constituent analyte variable measure metric characteristic test \
    oxide sieve key field";
pub const VALUES: &str = "value values val amount content concentration result quantity qty level \
    mean average percentage share fraction wert valor valeur";

/// Words of qualities that are seldom the names of materials.
pub const NUTRIENTS: &str = "protein cp energy me de ne calories kcal fat ee fibre fiber cf ndf adf tdn ash \
    moisture dm matter carbohydrate carbohydrates carbs calcium ca phosphorus p sodium na iron lysine lys \
    methionine met threonine thr vitamin octane ron rvp sulfur sulphur density viscosity c si mn s";

/// The symbol of each element that analyses often list, and its name.
pub const ELEMENTS: &str = "Al aluminium B boron C carbon Ca calcium Cl chlorine Co cobalt \
    Cr chromium Cu copper Fe iron I iodine K potassium Mg magnesium Mn manganese Mo molybdenum \
    N nitrogen Na sodium Nb niobium Ni nickel P phosphorus Pb lead S sulfur Se selenium Si silicon \
    Sn tin Ti titanium V vanadium W tungsten Zn zinc";

pub fn element_name(symbol: &str) -> Option<&'static str> {
    let mut words = ELEMENTS.split_whitespace();
    words.find(|word| word.eq_ignore_ascii_case(symbol) && word.len() < 3)?;
    words.next()
}
