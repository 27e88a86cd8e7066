package search_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ftsblob/ftsblob/fts/analysis"
	"github.com/ftsblob/ftsblob/fts/search"
)

func named(t testing.TB, name string) analysis.Analyzer {
	a, err := analysis.ByName(name)
	require.NoError(t, err)
	return a
}

// In a row, every word finds all those of its group, and none of another. A bar parts the groups.
//
//nolint:misspell // not English
var spellings = map[string][]string{
	"arabic": {
		"اسواق أسواق الأسواق والأسواق أَسْوَاق | مدرسة مدرسه المدرسة المدرسه | مستشفى مستشفي | ١٩٤٨ ۱۹۴۸ 1948",
		"كتاب کتاب الكتاب كتـــاب | إسلام اسلام | آمال امال | مسؤول مسوول",
	},
	"danish":  {"hus huset husene | får | far | Århus Aarhus | søn sön | son | idé ide | 2000 | 200"},
	"dutch":   {"boek boeken | ideeën ideeen | café cafe | ĳs ijs | auto auto's"},
	"finnish": {"talo talossa talon | sää | saa | šakki sakki | 1999 | 199"},
	"french": {
		"éducation l’éducation L'ÉDUCATION lʼéducation d‘education l`éducation l´éducation l＇éducation e\u0301ducation",
		"égalité egalite égalités | cœur coeur | année annees | leçon lecon | homme qu'homme JUSQU’HOMME | c | d",
	},
	"german":    {"Straße STRASSE STRAẞE Straßen | Haus Häuser Haeuser hauser | Müller Mueller | Bauer | Baur | grün gruen"},
	"hungarian": {"ház házak házban | kör | kor | kór | erdő erdõ"},
	"irish": {
		"athair n-athair t-athair nAthair tAthair hathair d'athair M’ATHAIR | nathair | Éireann hÉireann Eireann",
		"bád mbád bhád bad | fuinneog bhfuinneog | filíocht filiocht",
	},
	"italian":   {"albero dell'albero DELL’ALBERO l'albero alberi | città citta citta' | possibilità possibilita | Dell"},
	"norwegian": {"bil bilen bilene | båt båten | bat | Ålesund Aalesund | kafé kafe"},
	"persian": {
		"کشتی كشتي كشتى | کتاب کتاب\u200cها کتابها كتابهاي | خانه خانۀ خانهٔ خانة | ۱۴۰۰ ١٤٠٠ 1400",
		"می\u200cخواهم میخواهم خواهم | آب اب | میدان | دان | میلیارد میلیاردها میلیارد\u200cها",
	},
	"portuguese": {"informação informações informacao informacoes | coração coracao | livro livros"},
	"romanian":   {"țară ţară tara | știință ştiinţă stiinta | informație informaţie informatie informația | copil copilul"},
	"russian": {
		"зеленый зелёный ЗЕЛЁНАЯ зеле\u0308ный | замок за\u0301мок замо\u0300к | все всё всѐ | книги кнѝги книга | бой | боб",
		"йод | иод",
	},
	"spanish": {"educación educacion EDUCACIÓN | canción canciones cancion | año | ano | comer comía comio | pingüino pinguino"},
	"swedish": {"bil bilar bilen | får | far | fär | hög høg | hog | idé ide"},
	"tamil":   {"புத்தகம் புத்தகங்கள் | கொடி கெ\u0bbeடி | ௧௨ 12"},
	"turkish": {
		"kitap KİTAPLAR KI\u0307TAPLAR kitabı | ılık ILIK | ilik İLİK | Ankara Ankara'da ANKARA’NIN 'Ankara'",
		"kâğıt kağıt | göl | gol | Connor O'Connor | 1990 1990'lı",
	},
}

func TestALanguageFindsTheSpellingsOfAWordAndNoOthers(t *testing.T) {
	for name, rows := range spellings {
		for _, row := range rows {
			var cells []string
			want := map[string][]int{}
			for group := range strings.SplitSeq(row, "|") {
				words := strings.Fields(group)
				for _, word := range words {
					assert.Len(t, analysis.Tokens(named(t, name), word), 1, "%s: %s", name, word)
					for i := range words {
						want[word] = append(want[word], len(cells)+i)
					}
				}
				cells = append(cells, words...)
			}
			s := searcherOf(t, body(named(t, name), cells...))
			for word, docs := range want {
				assert.ElementsMatch(t, docs, docsOf(t, s, search.Query{Text: word}), "%s: %s", name, word)
			}
		}
	}
}

// Each has a word, a stop word and another word, and a pattern for the first.
var sentences = map[string]string{
	"arabic":     "الأسواق في المدينة أسو?ق",
	"danish":     "Gårdene og byerne GÅ?D",
	"dutch":      "Reünies van scholen REÜ?*",
	"finnish":    "Järvissä ja metsissä JÄ?V*",
	"french":     "Éducation des enfants ÉD?C",
	"german":     "Größenordnungen der Häuser GRÖß?N*",
	"hungarian":  "Könyvekben és házakban KÖ?YV",
	"irish":      "mBádóirí agus iascairí BÁ?Ó*",
	"italian":    "Università della regione UNIV?RS*",
	"norwegian":  "Båtene og bilene BÅ?",
	"persian":    "كشتيها در دریا ك?تي",
	"portuguese": "Informações do governo INF?RM*",
	"romanian":   "Științele din școală ŞT?IN*",
	"russian":    "Зелёными и красными ЗЕЛЁ?",
	"spanish":    "Compañeros de educación COMPAÑ?R",
	"swedish":    "Båtarna och bilarna BÅ?",
	"tamil":      "புத்தகங்கள் மற்றும் மரங்கள் பு?்த*",
	"turkish":    "IŞIKLARDAN ve kitaplar IŞ?K",
}

func TestEveryKindOfQueryWorksInEveryLanguage(t *testing.T) {
	require.Len(t, sentences, len(spellings))
	for name, sentence := range sentences {
		t.Run(name, func(t *testing.T) {
			words := strings.Fields(sentence)
			first, stop, last, pattern := words[0], words[1], words[2], words[3]
			whole := first + " " + stop + " " + last
			s := placedSearcher(t, body(named(t, name), whole, first+" "+last, last, stop))
			finds := func(q search.Query, docs ...int) {
				t.Helper()
				assert.ElementsMatch(t, docs, docsOf(t, s, q), "%v %s", q.Tree, q.Text)
			}
			marks := func(query, want string) {
				t.Helper()
				assert.Equal(t, want, bracketed(passagesOf(t, s, parsed(t, query), wholeValues, whole)), query)
			}

			finds(search.Query{Text: stop})
			finds(search.Query{Text: whole, And: true}, 0, 1)
			finds(parsed(t, `"`+whole+`"`), 0)
			finds(parsed(t, `"`+first+" "+last+`"`), 1)
			marks(`"`+whole+`"`, "["+whole+"]")

			letters := []rune(first)
			misspelled := slices.Insert(slices.Clone(letters), 3, letters[2])
			queries := []string{first, pattern, string(misspelled) + "~2"}
			for typed := 4; typed <= len(letters); typed++ {
				queries = append(queries, string(letters[:typed])+"*")
			}
			for _, query := range queries {
				finds(parsed(t, query), 0, 1)
				marks(query, "["+first+"] "+stop+" "+last)
			}

			long := strings.Repeat(last+" "+stop+" ", 200)
			snippets := passagesOf(t, s, parsed(t, first), search.HighlightOptions{Passages: 1, Bytes: 100}, long+first+" "+long)
			assert.Contains(t, bracketed(snippets), " ["+first+"] ")
		})
	}
}

func TestQueriesAndHighlightsOfWordsThatALanguageRewrites(t *testing.T) {
	unmark := strings.NewReplacer("[", "", "]", "")
	for _, c := range []struct{ language, query, marked string }{
		{"french", `éducation`, "L’[éducation] et d'[EDUCATION]"},
		{"french", `l'édu*`, "une [éducation], l’[éducateur]"},
		{"french", `d`, "vitamine [D] d'abord"},
		{"french", `maïs*`, "le [maïs], mais"},
		{"french", `"droit à l'éducation"`, "[droit à l’éducation], droit à éducation, [droit à une éducation]"},
		{"french", `"mot clé"`, "[mot ' clé]"},
		{"italian", `"foglie dell'albero"`, "[foglie dell’albero], foglie albero"},
		{"dutch", `maa*`, "de [maan]"},
		{"arabic", `الك*`, "[الكتاب]"},
		{"irish", `uisce`, "an t-[uisce], an [tUisce]"},
		{"turkish", `"ankara kalesi"`, "[Ankara'nın kalesi]"},
		{"turkish", `Ankara'd*`, "[Ankara]'da"},
		{"turkish", `/kit.p/`, "[KİTAP] KITAP"},
		{"turkish", `/IŞ.K/`, "[ışık] işik"},
		{"turkish", `東京*`, "[東京]"},
		{"persian", `کتاب`, "[کتاب\u200cها]"},
		{"persian", "کتاب\u200cه*", "[کتاب\u200cها]"},
		{"persian", "کتاب\u200cهاي*", "[کتاب\u200cهای]"},
		{"persian", "کتاب\u200cخا*", "[کتاب] [خانه]"},
	} {
		text := unmark.Replace(c.marked)
		s := placedSearcher(t, body(named(t, c.language), text))
		assert.Equal(t, []int{0}, docsOf(t, s, parsed(t, c.query)), c.query)
		assert.Equal(t, c.marked, bracketed(passagesOf(t, s, parsed(t, c.query), wholeValues, text)))
	}
}
