"""What each word of a header, a title or a sheet's name speaks of.

A sense is a label for the words that mean one thing, in English, German, Spanish, French, Italian,
Portuguese and Dutch. Words are written without accents, and a phrase with underscores. A plural
in -s needs no entry, and neither does a compound of listed words, such as Mindestlosgroesse.
`vocabulary` says which senses make which field.
"""

SENSES = {
    # What is counted.
    "item": "item sku product part material article artikel produkt producto articulo produit "
    "articolo prodotto produto artigo teil goods finished_goods fg ware",
    "demand": "demand forecast fcst fc requirement req need call_off bedarf bedarfe nachfrage "
    "prognose absatz abruf abrufe demanda demande domanda prevision previsiones previsione "
    "previsao pronostico besoin fabbisogno necesidad vraag behoefte demand_amount forecast_amount "
    "demanded",
    "sales": "sale sold sell verkauf verkaufe venta vendida vente vendue vendita vendite venda "
    "verkoop",
    "order": "original order ordered ord doc document beleg so auftrag auftrage auftraege bestell "
    "bestellt bestellung "
    "bestellungen pedido pedida commande commandee ordine ordini ordinata besteld encomenda",
    "quantity": "quantity quantities qty qnty quant menge mengen anzahl cantidad cantidades cant "
    "quantite qte quantita qta quantidade qtd aantal hoeveelheid count counted volumen volume "
    "number_sold stuckzahl stueckzahl",
    "stock": "stock inventory inventories inv on_hand onhand stocktake soh qoh bestand bestande "
    "bestaende inventur vorrat inventario existencia inventaire giacenza giacenze scorta scorte "
    "estoque voorraad auf_lager labst on_shelf in_store inventory_position stock_position "
    "last_stocktake opening_position",
    "balance": "carried_over balance saldo solde level niveau nivel livello",
    "capacity": "capacity capacities kapazitat kapazitaet kapazitaten kapa capacidad capacite "
    "capacita capacidade capaciteit",
    "lot": "lot batch batches los losgrosse losgroesse charge chargen lote lotto partij serie "
    "campaign run_size run_length run_quantity run_qty tirada kettle mixer ansatz load_size "
    "oven_load kiln_load full_load mix_size brew_size vat_size vat_load bake brew shot firing "
    "melt pan_size",
    "setup": "setup set_up changeover change_over rust ruest rusten ruesten umrust preparacion "
    "cambio lancement reglage changement attrezzaggio omstel",
    "holding": "holding carrying haltung mantenimiento_de_inventario posesion possession "
    "mantenimento to_hold",
    "production": "produce production prod run make made processing cycle takt output fertigung "
    "produktion bearbeitung produccion fabricacion fabrication produzione producao productie "
    "yield",
    "overtime": "overtime ot uberstunden ueberstunden horas_extra heures_supplementaires",
    "scrap": "scrap scrapped reject waste loss damaged defect defective destroyed ausschuss "
    "verschrottet defekt merma rebut scarto refugo uitval",
    "downtime": "downtime maintenance shutdown oee efficiency availability wartung stillstand "
    "wirkungsgrad nutzungsgrad eficiencia parada mantenimiento arret trs efficienza onderhoud",
    # In what it is measured.
    "unit": "unit einheit einheiten unidad unidades unite unita unidade eenheid eenheden",
    "piece": "piece pc pce ea each stk stck st stuck stueck pieza pza ud uds un pezzo pezzi pz "
    "peca stuk single loose",
    "box": "box boxes bx case cs carton ctn karton kartons kt krt kar kiste kisten caja cj caisse "
    "boite colis scatola scatole cartone cartoni caixa cx doos crate",
    "pack": "packaging outer pack pk pkg package packet packung pak gebinde vpe ve verpackung "
    "paquete paquet confezione pacote verpakking tray bag sack saco sac bundle drum keg reel roll "
    "shipper sleeve inner multipack punnet bale",
    "pallet": "pallet pl pal plt palette paletten palet pale bancale bancali palete",
    "measure": "kg kilo kilogram g gram t ton tonne tonnen tonelada l lt ltr litre liter "
    "litro litri hl ml m metre meter m2 m3 lb gal gallon pair paar dozen doz dz dutzend docena "
    "douzaine",
    "container": "bottle can jar tin tub tube flasche flaschen dose dosen botella bouteille",
    "uom": "uom um u_m me unit_of_measure mengeneinheit basismengeneinheit unidad_de_medida "
    "unite_de_mesure unita_di_misura unidade_de_medida udm",
    "scale": "k thousand tsd tausend mil miles millier mille migliaia milhares duizend million "
    "millionen mio mn millones milioni hundred hundert",
    "cent": "cent ct pence penny centimo centime centesimi rappen",
    "percent": "pct percent percentage prozent porcentaje pourcentage share anteil",
    "currency": "eur euro usd gbp chf dollar pln czk dkk nok huf cad aud nzd jpy cny inr brl "
    "mxn zar kr zl keur teur kusd currency",
    "money": "wage value revenue turnover margin profit worth wert umsatz erlos erloes betrag "
    "importe "
    "valor ingreso facturacion valeur montant chiffre_d_affaires ca valore fatturato ricavi "
    "importo receita faturamento omzet waarde bedrag",
    "price": "price preis precio prix prezzo preco prijs rrp msrp discount rabatt tax vat",
    "cost": "cost penalty fee kosten strafe costo coste penalizacion cout penalite costi custo",
    "time": "time duration zeit dauer tiempo temps duree tempo tijd",
    "clock": "s sec second sek sekunde sekunden segundo seconde secondi minute minuten minuto "
    "minuti minuut h hr hour std stunde stunden hora heure ora ore uur uren",
    "shift": "shift schicht schichten turno turni equipe ploeg working_days workday arbeitstage",
    "span": "d day daily tag tage dia jour giorno giorni dag wk week weekly woche wochen kw cw "
    "semana semaine settimana month monthly monat mes mois mese maand quarter quartal trimestre "
    "period periode periodo bucket season",
    "year": "yr year yearly annum annual pa p_a jahr jahres ano anual annee annuel anno jaar",
    "date": "date dt datum termin fecha data on am",
    "per": "per pro je por par al",
    "rate": "rate speed throughput leistung geschwindigkeit ausbringung durchsatz velocidad "
    "cadencia ritmo cadence debit vitesse velocita cadenza velocidade snelheid",
    "hourly": "hourly uph pph horaire oraria horaria",
    "size": "size grosse groesse tamano taille dimensione tamanho grootte",
    "factor": "pcb factor multiplier conversion faktor umrechnung inhalt content colisage facteur "
    "fattore",
    # What changes the meaning.
    "minimum": "minimum minimal minimale minimaler smallest shortest least lowest floor mindest "
    "minimo minima mini kleinste no_less_than not_less_than not_below never_below not_under "
    "never_less_than",
    "maximum": "max maximum maximal maximale maximaler largest longest most ceiling cap limit "
    "upper hochst hoechst obergrenze maximo maxima maxi massimo massima limite plafond tope "
    "no_more_than not_more_than not_above up_to highest not_to_exceed",
    "safety": "ss safety buffer reserve sicherheit puffer eiserner seguridad securite tampon "
    "sicurezza seguranca veiligheid eisbe cushion base_stock par_level par_stock",
    "target": "target desired soll ziel objetivo cible obiettivo keep",
    "moq": "moq mpq bstmi",
    "multiple": "multiple multiplo multipli increment step rounding round vielfaches rundung "
    "rundungswert redondeo arrondi arrotondamento veelvoud bstrf",
    "fixed": "fixed fix standard feste fest fijo fixe fisso vaste",
    "whole": "whole full ganze volle voll completo completos entier",
    "cover": "cover coverage reichweite cobertura couverture copertura",
    "opening": "opening initial start starting beginning begin current today now physical "
    "brought_forward bf carried_forward anfang aktuell aktueller inicial iniziale depart actuel "
    "attuale atual huidige bfwd carried_fwd brought_fwd",
    "closing": "closing final ending end ende schluss finale eind",
    "available": "available avail free usable verfugbar verfuegbar verfugbare verfugbarer frei "
    "verwendbar disponible libre disponibile disponibili disponivel beschikbaar beschikbare vrije",
    "unrestricted": "unrestricted unrestricted_use frei_verwendbar",
    "blocked": "blocked quarantine quarantined reserved allocated committed hold inspection qc "
    "expired obsolete consignment gesperrt sperr reserviert bloqueado reservado bloque bloccato "
    "geblokkeerd",
    "open": "to_go open active valid outstanding remaining remainder rest unshipped undelivered "
    "unfilled pending left to_deliver to_ship to_be_delivered still offen offene offener "
    "pendiente abierta ouverte restante restant reste a_livrer reliquat residua residuo "
    "da_consegnare aberto pendente openstaand unfulfilled not_yet_delivered not_yet_shipped "
    "not_delivered not_shipped yet_to_make to_make to_produce to_supply",
    "done": "done delivered sent shipped dispatched despatched invoiced fulfilled issued geliefert "
    "gelieferte ausgeliefert versandt entregado entregada servida enviada livre livree expediee "
    "consegnata consegnato evasa entregue geleverd",
    "void": "cancelled canceled deleted deletion closed rejection cancellation absage complete "
    "completed rejected void storniert storno erledigt geloscht loschkennzeichen cancelado "
    "anulado annule annulee annullato geannuleerd loekz abgru",
    "late": "past_due overdue arrears backlog backlogged backorder backordered back_order late "
    "owed owing behind ruckstand rueckstand ruckstande rueckstaende uberfallig ueberfaellig "
    "verzug atraso atrasado atrasada vencido vencida retraso retard arriere arretrato arretrati "
    "scaduto achterstand achterstallig bo delinquent catch_up already_due due_now immediate "
    "behind_schedule back_ordered short_from",
    "shortage": "shortage stockout stock_out shortfall unmet fehlmenge fehlmengen faltante rotura "
    "rupture penurie",
    "lost": "not_sold unsold lost lose forgone foregone missed verloren verlorene verlorener "
    "entgangen entgangene "
    "entgangener perdida perdido perdue perdu persa perse mancata gemiste",
    "return": "return returned rma retoure retouren retour rucksendung rueckgabe ruckgabe "
    "rucklieferung devolucion devoluciones devuelto devuelta reso resi devolucao refund refunded "
    "sent_back take_back taken_back credit_memo credit_note goods_back came_back coming_back "
    "expected_back rtn",
    "supply": "receipt receiving inbound incoming arrival arriving transit on_order "
    "supply supplies replenishment wip work_order production_order zugang zugange zugaenge zulauf "
    "wareneingang wareneingange fertigungsauftrag fertigungsauftrage unterwegs entrada recepcion "
    "recepciones transito reception entree approvisionnement arrivi in_arrivo recebimento "
    "ontvangst ontvangsten stock_order",
    "purchase": "purchase purchased purchasing po bought einkauf zukauf compra achat acquisto "
    "acquisti inkoop",
    "supplier": "supplier vendor subcontractor co_packer lieferant lieferanten proveedor "
    "fournisseur fornitore fornecedor leverancier",
    "warehouse": "warehouse storage store depot silo freezer tank lager almacen almacenamiento "
    "bodega entrepot magasin stockage magazzino stoccaggio armazem magazijn opslag stockroom "
    "stock_room storeroom store_room",
    "space": "space room shelves position place slot platz platze plaetze stellplatze espacio "
    "espace spazio ruimte racking",
    "life": "shelf_life expiry best_before haltbarkeit mhd vida_util caducidad dlc duree_de_vie "
    "houdbaarheid",
    "past": "worked last previous prev prior ly py ytd history historic historical actual old "
    "archive backup used utilisation utilization utilised utilized ist vorjahr letztes letzte alt "
    "historie auslastung genutzt anterior pasado historico utilizacion utilizada usada dernier "
    "derniere precedent precedente historique utilisee scorso storico utilizzo vorig load",
    "total": "total sum cumulative gesamt summe totale totaal",
    "average": "average avg mean durchschnitt mittlerer promedio medio moyen moyenne gemiddelde",
    "earlier": "earlier before vorher fruher antes avant",
    "later": "later beyond after future thereafter spater danach despues apres",
    # Which date it is.
    "due": "due required needed deadline fallig faellig falligkeit faelligkeit vencimiento "
    "echeance scadenza prazo verval need_by needed_by crd rdd edatu load_date loading_date",
    "delivery": "servir etd eta delivery deliveries deliver deliv ship shipping shipment dispatch "
    "despatch requested request wanted liefer lieferung wunsch versand entrega envio solicitada "
    "livraison expedition souhaitee demandee consegna richiesta lever levering collection "
    "ex_works ready pickup dock dlv req_dlv pick_up must_ship wants wants_it latest_delivery "
    "latest_ship",
    "promised": "committed_date promised promise confirmed agreed commit zugesagt zugesagter "
    "zusage bestatigt "
    "bestatigter bestaetigter bestatigte prometida confirmada compromiso confirmee "
    "promessa confermata toegezegde bevestigde",
    "entry": "entry received entered created creation booked booking placed posted posting "
    "logged raised "
    "invoice payment changed modified updated exported printed snapshot as_of erfassung erfasst "
    "angelegt anlage rechnung eingang creacion alta factura emision saisie facture "
    "creazione emissao aanmaak",
    # What sorts the rows.
    "status": "status stat sts state stage zustand estado situacion statut etat stato situacao",
    "type": "type kind category transaction movement art typ bewegung vorgang tipo movimiento "
    "nature mouvement soort direction",
    "scenario": "source scenario version variant revision alternative szenario variante escenario "
    "versione cenario versao versie key_figure outlook",
    "site": "site plant factory facility werk standort planta fabrica centro usine stabilimento "
    "fabriek vestiging",
    "line": "line machine resource work_center work_centre linie maschine arbeitsplatz linea "
    "maquina ligne macchina linha lijn",
    "location": "location loc bin aisle lagerort lagerplatz ubicacion emplacement ubicazione "
    "locatie",
    "customer": "customer client account buyer channel region market country ship_to sold_to shop "
    "kunde kunden kanal cliente canal pais klant",
    "reason": "reason grund motif motivo",
    "wait": "wait waiting",
    # What only describes.
    "code": "no nr num number id code ref reference nummer numero codigo codice n",
    "descriptive": "temp urgent rush express paid description name weight mass length width "
    "height depth diameter thickness density colour color brand family group class abc ean gtin "
    "upc barcode rank rating priority lead_time leadtime reorder eoq turns operator staff "
    "headcount crew worker phone contact accuracy bias index temperature bezeichnung gewicht "
    "lange laenge breite hohe hoehe farbe gruppe lieferzeit meldebestand mitarbeiter descripcion "
    "peso largo ancho familia designation poids longueur largeur hauteur couleur famille delai "
    "descrizione omschrijving fte employee",
    "report": "summary report chart dashboard pivot kpi note log result solution "
    "ubersicht auswertung ergebnis notizen resumen",
    "plan": "plan planned planning scheduled schedule expected projected geplant geplante "
    "planificada planificado planeada prevista previsto prevu prevue pianificata gepland geplande "
    "consensus statistical estimated",
    "season": "spring summer autumn fall winter fruhling fruhjahr fruehling sommer herbst "
    "primavera verano otono invierno printemps ete automne hiver estate autunno inverno verao "
    "outono lente zomer herfst",
    "filler": "a an the of in at for to by from and is de del des du la le el en di da do der die "
    "das im zu van em net netto gross brutto base basis list table sheet export file book "
    "optional already bereits schon ya deja so_far fiscal iso one",
}
