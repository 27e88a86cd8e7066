package language

// The stop words are articles, pronouns, conjunctions, prepositions and forms of "to be"
// and "to have", less those that are often a noun or a name as well. The lists are model-made.
// They are sought before accents come off, so that "maïs" is not taken for "mais", and so
// they have both spellings where both are typed.
const (
	arabicStopWords = `في فى من الى الي على عن مع و او ثم ان لا ما لم لن قد هو هي هم هذا هذه ذلك تلك
		الذي التي الذين كان كانت كل اي به بها له لها فيه فيها كما لكن اذا حتى وفي ومن ولا وهو وهي`
	danishStopWords = `en et den det de denne dette disse jeg du han hun vi mig dig sig ham dem sin sit sine
		og eller men at som der hvis når da så ikke også er var har havde af i på til for fra med om ved`
	dutchStopWords = `de het een deze die dit dat ik je jij hij zij ze we wij hem hun zich s t
		en of maar als dan dus omdat niet ook er is zijn heeft hebben wordt worden
		van in op te aan met voor bij uit om naar door tot over`
	finnishStopWords = `minä sinä hän me te he se ne tämä nämä tuo sen sitä hänen joka jotka mikä
		ja tai sekä mutta että jos kun kuin vaan myös ei eikä on ovat oli olivat olla ollut kanssa`
	frenchStopWords = `le la les l un une des du de au aux ce cet cette ces
		je tu il elle on nous vous ils elles me te se lui leur leurs mon ma mes sa ses y en
		qui que qu dont où et ou mais ni si comme ne pas est sont était etait a ont à dans par pour sur avec`
	germanStopWords = `der die das den dem des ein eine einen einem einer eines dieser diese dieses
		ich du er sie es wir ihr sich und oder aber dass wenn als wie weil nicht auch
		ist sind war hat haben wird werden in im an am auf aus bei mit nach von vom zu zum zur
		für fuer über ueber um durch`
	hungarianStopWords = `a az egy ez ezt azt én te ő mi ti ők aki ami amely
		és vagy de hogy ha mint mert is sem nem csak már meg van vannak volt`
	irishStopWords = `an na mé tú sé sí muid sibh siad é í iad mo a seo sin
		agus ach nó ní nach go is ba tá bhí ag ar as de den do don faoi i in le ó sa chun`
	italianStopWords = `il lo la i gli le l un uno una questo questa io tu lui lei noi voi loro mi ti si ci ne
		che chi cui e ed o ma se come non anche perché perche è sono ha hanno
		di a ad da in con su per tra fra del dello della dei degli delle al allo alla ai agli alle
		dal dalla dai dalle nel nello nella nei negli nelle sul sulla sui sulle`
	norwegianStopWords = `en ei et ein eit den det de dei denne dette disse jeg eg du han hun ho vi seg sin sitt
		og eller men at som hvis når da så ikke ikkje også er var har hadde å av i på til for fra frå med om ved`
	// The last line has the affixes that a space or a half-space sets apart.
	persianStopWords = `و در به از که را با این آن برای تا یا اما اگر هم نیز هر بر است بود هستند او ما شما آنها
		می نمی ` + persianEndings
	persianEndings = `ها های هایی ای ی ام اند ایم اید اش تر ترین`
	//nolint:misspell // not English
	portugueseStopWords = `o a os as um uma uns umas este esta esse essa isso isto eu tu ele ela eles elas
		me te se lhe seu sua seus suas que e ou mas como não nao também tambem é foi
		de do da dos das em no na nos nas ao aos à às por pelo pela para com`
	// The last line has what a hyphen sets apart, as in "într-un" and "s-a".
	romanianStopWords = `un o unui unei al a ai ale cel cea acest această aceasta eu tu el ea ei ele se își isi care ce
		și si sau dar că ca dacă daca să sa nu este sunt au de la în in pe cu din pentru prin
		într intr dintr printr s l`
	russianStopWords = `я ты он она оно мы вы они его ее их ему ей им себя это этот эта эти тот который
		и а но или что чтобы как если не ни же ли бы был была было были
		в во на с со к ко о об от до из за по у для при`
	spanishStopWords = `el la lo los las un una unos unas esta estos estas ese esa yo tú tu él ella ellos ellas
		me te se le les nos mi su sus que qué y e o u pero ni si como no también tambien
		es son fue ha han de del a al en con por para`
	swedishStopWords = `en ett den det de denna detta dessa jag du han hon vi ni mig dig sig dem sin sitt sina
		och eller men att som om när då så inte också är var har hade av i på till för från med vid`
	tamilStopWords = `ஒரு இந்த அந்த இது அது இவை அவை நான் நீ அவன் அவள் அவர் அவர்கள் நாம்
		மற்றும் அல்லது ஆனால் என்று என என்ற என்பது ஆகிய போன்ற`
	// The last line has what is left of "O'nun" and the like.
	turkishStopWords = `bir bu şu o ben sen biz siz onlar onun bunun ve veya ya ama fakat ile de da ki
		mi mı mu mü için gibi kadar ise her
		nun nu na`
)
