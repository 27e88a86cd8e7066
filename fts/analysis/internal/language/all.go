package language

import (
	"github.com/blevesearch/snowballstem"
	"github.com/blevesearch/snowballstem/arabic"
	"github.com/blevesearch/snowballstem/danish"
	"github.com/blevesearch/snowballstem/dutch"
	"github.com/blevesearch/snowballstem/finnish"
	"github.com/blevesearch/snowballstem/french"
	"github.com/blevesearch/snowballstem/german"
	"github.com/blevesearch/snowballstem/hungarian"
	"github.com/blevesearch/snowballstem/irish"
	"github.com/blevesearch/snowballstem/italian"
	"github.com/blevesearch/snowballstem/norwegian"
	"github.com/blevesearch/snowballstem/portuguese"
	"github.com/blevesearch/snowballstem/romanian"
	"github.com/blevesearch/snowballstem/russian"
	"github.com/blevesearch/snowballstem/spanish"
	"github.com/blevesearch/snowballstem/swedish"
	"github.com/blevesearch/snowballstem/tamil"
	"github.com/blevesearch/snowballstem/turkish"
)

type tablesOf = []*[]*snowballstem.Among

// All lists the languages by name.
var All = [...]Language{
	{
		Name:      "arabic",
		same:      arabicLetters + arabicDigits,
		loose:     arabicLooseLetters,
		accented:  "ة ته",
		before:    dropArabicConjunction,
		stopWords: arabicStopWords,
		stem:      arabic.Stem,
		suffixes: tablesOf{
			&arabic.A_10, &arabic.A_11, &arabic.A_12, &arabic.A_13, &arabic.A_14, &arabic.A_15,
			&arabic.A_16, &arabic.A_17, &arabic.A_18, &arabic.A_19, &arabic.A_20,
		},
	},
	{
		Name:      "danish",
		same:      "äæ öø",
		own:       "æøå",
		respell:   joinLeadingAA,
		stopWords: danishStopWords,
		stem:      danish.Stem,
		suffixes:  tablesOf{&danish.A_0, &danish.A_2},
	},
	{
		Name:      "dutch",
		stopWords: dutchStopWords,
		stem:      dutch.Stem,
		suffixes:  tablesOf{&dutch.A_3, &dutch.A_4},
		// Before a last consonant, the stemmer undoubles a vowel.
		moreSuffixes: "d f g k l m n p r s t",
	},
	{
		Name:      "finnish",
		own:       "åäö",
		stopWords: finnishStopWords,
		stem:      finnish.Stem,
		suffixes:  tablesOf{&finnish.A_0, &finnish.A_4, &finnish.A_6, &finnish.A_7},
	},
	{
		Name:      "french",
		rewriter:  &elision,
		elided:    "c d j l m n s t qu jusqu lorsqu puisqu quoiqu quelqu",
		accented:  "ité ités ée ées ière ières èrent",
		stopWords: frenchStopWords,
		stem:      french.Stem,
		suffixes:  tablesOf{&french.A_4, &french.A_5, &french.A_6, &french.A_7},
	},
	{
		Name:      "german",
		respell:   joinUmlauts,
		stopWords: germanStopWords,
		stem:      german.Stem,
		suffixes:  tablesOf{&german.A_1, &german.A_2, &german.A_4},
	},
	{
		Name:      "hungarian",
		same:      "õő ôő ûű",
		own:       "áéíóöőúüű",
		stopWords: hungarianStopWords,
		stem:      hungarian.Stem,
		suffixes: tablesOf{
			&hungarian.A_3, &hungarian.A_4, &hungarian.A_5, &hungarian.A_6, &hungarian.A_7, &hungarian.A_8,
			&hungarian.A_9, &hungarian.A_10, &hungarian.A_11,
		},
	},
	{
		Name:      "irish",
		rewriter:  &irishPrefixes,
		elided:    "b d m",
		accented:  "íocht íochta irí óideach óideacha óidigh achtúil grafaíoch arcachtaí grafaíochtaí áil",
		before:    dropIrishH,
		stopWords: irishStopWords,
		stem:      irish.Stem,
		suffixes:  tablesOf{&irish.A_1, &irish.A_2, &irish.A_3},
	},
	{
		Name:      "italian",
		rewriter:  &elision,
		elided:    "c d l m n s t v gl un all dall dell nell sull coll agl dagl degl negl sugl quest quell anch com dov",
		accented:  "bilità icità ività irà irò",
		stopWords: italianStopWords,
		stem:      italian.Stem,
		suffixes:  tablesOf{&italian.A_2, &italian.A_6, &italian.A_7},
	},
	{
		Name:      "norwegian",
		same:      "äæ öø",
		own:       "æøå",
		respell:   joinLeadingAA,
		stopWords: norwegianStopWords,
		stem:      norwegian.Stem,
		suffixes:  tablesOf{&norwegian.A_0, &norwegian.A_2},
	},
	{
		Name:         "persian",
		rewriter:     &halfSpaces,
		same:         persianLetters + arabicDigits,
		loose:        persianLooseLetters,
		before:       dropPersianAffixes,
		stopWords:    persianStopWords,
		moreSuffixes: persianPlurals,
		looseEndings: persianEndings,
	},
	{
		Name:      "portuguese",
		accented:  "ação ações ução uções arão erão irão ância âncias ência ências ável ível áveis íveis ávamos íamos",
		stopWords: portugueseStopWords,
		stem:      portuguese.Stem,
		suffixes:  tablesOf{&portuguese.A_5, &portuguese.A_6, &portuguese.A_7},
	},
	{
		Name: "romanian",
		same: "şș ţț",
		// The stemmer has the letters with a cedilla.
		accented: `aţia aţie aţii aţiei aţiile aţiilor aţiune iţiune ităi ătoare ător ători
			ităţii ităţile ităţilor eşte eşti işti eţi ească ează ând ându`,
		stopWords: romanianStopWords,
		stem:      romanian.Stem,
		suffixes:  tablesOf{&romanian.A_1, &romanian.A_2, &romanian.A_3, &romanian.A_4, &romanian.A_5},
	},
	{
		Name:      "russian",
		same:      "ёе ѐе ѝи",
		stopWords: russianStopWords,
		stem:      russian.Stem,
		suffixes:  tablesOf{&russian.A_0, &russian.A_1, &russian.A_2, &russian.A_3, &russian.A_4, &russian.A_5, &russian.A_6, &russian.A_7},
	},
	{
		Name: "spanish",
		own:  "ñ",
		accented: `ación ución logía logías ían íamos íais áis éis ábamos áramos iéramos iésemos
			irá irás irán ierais arais abais aseis ieseis steis`,
		after:     dropSpanishI,
		stopWords: spanishStopWords,
		stem:      spanish.Stem,
		suffixes:  tablesOf{&spanish.A_1, &spanish.A_6, &spanish.A_7, &spanish.A_8, &spanish.A_9},
	},
	{
		Name:      "swedish",
		same:      "æä øö",
		own:       "åäö",
		stopWords: swedishStopWords,
		stem:      swedish.Stem,
		suffixes:  tablesOf{&swedish.A_0, &swedish.A_2},
	},
	{
		Name:         "tamil",
		same:         "௦0 ௧1 ௨2 ௩3 ௪4 ௫5 ௬6 ௭7 ௮8 ௯9",
		stopWords:    tamilStopWords,
		stem:         tamil.Stem,
		moreSuffixes: "கள் களை களுக்கு களின் களில் க்கு ுக்கு ுடன் ின் ில் ால் ை ும் த்தில் த்தை த்தின் ங்கள்",
	},
	{
		Name:      "turkish",
		rewriter:  &turkishSpelling,
		elided:    "d l o",
		own:       "çğıöşü",
		stopWords: turkishStopWords,
		stem:      turkish.Stem,
		suffixes: tablesOf{
			&turkish.A_0, &turkish.A_1, &turkish.A_2, &turkish.A_3, &turkish.A_4, &turkish.A_5,
			&turkish.A_6, &turkish.A_7, &turkish.A_8, &turkish.A_9, &turkish.A_10, &turkish.A_11,
			&turkish.A_12, &turkish.A_13, &turkish.A_14, &turkish.A_15, &turkish.A_16, &turkish.A_17,
			&turkish.A_18, &turkish.A_19, &turkish.A_20, &turkish.A_21, &turkish.A_22,
		},
	},
}

// These pairs are escaped, since an editor would show them from right to left.
const (
	// Arabic-Indic digits, and those of Persian.
	arabicDigits = " \u06600 \u06611 \u06622 \u06633 \u06644 \u06655 \u06666 \u06677 \u06688 \u06699" +
		" \u06f00 \u06f11 \u06f22 \u06f33 \u06f44 \u06f55 \u06f66 \u06f77 \u06f88 \u06f99"
	// Alef with hamza, madda or wasla is alef. Persian kaf and yeh are the Arabic ones.
	arabicLetters = "\u0623\u0627 \u0625\u0627 \u0622\u0627 \u0671\u0627 \u06a9\u0643 \u06cc\u064a"
	// Alef maksura is yeh, ta marbuta is heh, and waw and yeh lose their hamza.
	arabicLooseLetters = "\u0649\u064a \u0629\u0647 \u0624\u0648 \u0626\u064a"
	// Arabic kaf, yeh and alef maksura are Persian kaf and yeh. Every heh, and ta marbuta, is heh.
	persianLetters = "\u0643\u06a9 \u064a\u06cc \u0649\u06cc \u06d2\u06cc " +
		"\u0629\u0647 \u06c0\u0647 \u06c1\u0647 \u06c2\u0647 \u06be\u0647 \u06d5\u0647"
	// Alef, waw and yeh lose their hamza, madda or wasla.
	persianLooseLetters = "\u0623\u0627 \u0625\u0627 \u0622\u0627 \u0671\u0627 \u0624\u0648 \u0626\u06cc"
)
