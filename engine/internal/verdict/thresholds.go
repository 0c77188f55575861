package verdict

// Every threshold that decides a check. Package fitter defines what is measured. None has units.
// Where a count is compared with a share, the test is
// a binomial one, so the evidence that it takes follows the size of the sample.
const (
	// Vectors that are meant as directions are about equally long. Three angles, read as a vector, are not.
	maxLengthRatio = 2.0

	// MinRows is the fewest distinct rows worth fitting: three sets with a chart each.
	MinRows = 24

	// minCoherence is the least mean resultant length on an overlap. It stands for an RMS disagreement
	// of one radian, past which the rounding of the Euler class is unsafe.
	minCoherence = 0.6
	// firmCoherence, halfway from there to perfect, makes an overlap fit to guide the refinement of charts.
	firmCoherence = (1 + minCoherence) / 2
	// minLead is how far the coherence of a rotation must exceed that of a reflection, or the reverse.
	// Rows in two opposite clumps fit both alike, however many there are.
	minLead = 0.1
	// minOverlapRows is the fewest rows whose spread means anything.
	minOverlapRows = 5
	// An overlap of fewer than ampleOverlapRows that cannot tell rotation from reflection lacks rows. A
	// larger one has a flaw.
	ampleOverlapRows = 4 * minOverlapRows
	// The log of the odds between rotation and reflection must reach these. Where the nerve has
	// triangles, a wrong choice breaks the cocycle condition; on a bare cycle nothing would catch it.
	minLogOddsChecked   = 3.0
	minLogOddsUnchecked = 9.0
	// maxRounding keeps each value of the Euler cochain twice as close to its integer as to the tie.
	maxRounding = 0.25

	// maxInnerShare bounds the rows in the inner half of the circle. A disk has 11% there and a sphere
	// 8%; a ring blurred by 0.3 of its radius has 3%.
	maxInnerShare = 0.045
	// maxSetInnerShare is the same for a single set, where a fiber may shrink to a point.
	maxSetInnerShare = 0.06
	// hopelessInnerShare, in a few sets spread over a cover, makes the others not worth fitting.
	hopelessInnerShare = 0.07
	// maxNeckShare is the same where a fiber is narrowest. Rows that cross from side to side give a
	// quarter or more; noise at the sides of an oval gives about three times its overall share.
	maxNeckShare = 0.15
	// maxStrayShare bounds the rows off the circle. Past it they are a part of the fiber, such as a
	// chord or a second loop, and no longer outliers.
	maxStrayShare = 0.15
	// minWaist is the closest that distant parts of a fiber may come, in radii. It is just above the
	// spacing of the points at which the curve is traced.
	minWaist = 0.12
	// MinGap is the narrowest arc, in turns, that counts as a gap, so that angles taken in steps of up
	// to 20° still make a circle.
	MinGap = 1.0 / 18
	// minGapRows is the fewest rows that a gap would hold at the density beside it. That density, and
	// not the mean, tells the end of an arc from the thin part of a circle.
	minGapRows = 11
	// WideGap, in turns, is too much for one set alone, if it lacks wideGapRows.
	WideGap     = 0.25
	wideGapRows = 40
	// mostSets is the share of the sets, or of their arcs, in which a sign that also comes by chance
	// must show.
	mostSets = 0.5
	// A cross-section narrower than minSectionSpread, in radii, is a point. A wider one is two strands if
	// its Unimodality is under minUnimodality, which lies between that of two points and of an interval.
	// It is a ring if it is rounder than minRingRound and its Filling is under minFilling, which lies
	// between that of a ring and of a disk.
	minSectionSpread = 0.02
	minUnimodality   = 0.6
	minRingRound     = 0.1
	minFilling       = 0.25
	// driftStrictness divides those bounds where the drift along the base could not be removed. A section
	// is then an evenly filled piece of the base, which comes near them.
	driftStrictness = 2
	// The mean evidence that the charts wind several times must pass minSubharmonic, twice its value by
	// chance, by four standard errors: subharmonicSpread over the root of the sets. No one set counts
	// for more than maxSubharmonic.
	minSubharmonic    = 0.5
	subharmonicSpread = 4 * 0.66
	maxSubharmonic    = 6
	// Offsets that make half a turn are noise if their excess kurtosis is above that of an evenly filled
	// interval, where two strands have −2. It must be so by bandErrors standard errors: three, for rows
	// that three sets share.
	minBandKurtosis = -1.2
	bandErrors      = 3 * 1.73
	// rareChance is the probability under which one set's count is no accident, over all the sets.
	rareChance = 1e-3
	// A flaw that one attempt saw stands until another fits the rows better, by minGain in squared
	// radii, or, for strands, by the factor minGainRatio. Merely not seeing it is no answer, since a
	// search would always find some cover too fine or too coarse to show it.
	minGain      = 0.02
	minGainRatio = 2

	// A row is far from the fiber if it is half a radius from it, beyond the noise, and towards the axis of
	// the hole. Elsewhere it takes a whole radius, since a curve is poorly known where the fiber is thin.
	minHoleOffset    = 0.25
	maxHoleClearance = 0.6
	minRimOffset     = 1
	// A far row is background if its surroundings have under this share of the fiber's density. The poles of a
	// sphere, however flat, have about half the density at its equator, and chance needs some room below that.
	maxBackgroundDensity = 0.28
	// A sparse row outside the hole is no background either if it lies on a second curve: at minCurveDensity
	// or more, with a Growth about that of a curve.
	minCurveDensity                = 0.08
	minCurveGrowth, maxCurveGrowth = 0.3, 1.3
	// With heavyBackground or more, fits of all the rows are not worth trying: they could only fail as the core's did.
	heavyBackground = 0.1
	// With more than maxUnexaminedStrays, even a fit that passes is repeated without its background.
	maxUnexaminedStrays = 0.05
	// Once minInsideShare of the rows are background in the hole, rows of up to backgroundSpread times
	// their density are background anywhere.
	minInsideShare   = 0.01
	backgroundSpread = 2
	// minBackgroundShare is the least background worth setting aside. Plain noise has tails of up to that.
	minBackgroundShare = 0.03
	// minProminence is twice what a plane chosen by chance has.
	minProminence = 2
	// Past maxBackgroundShare, the bundle would be too small a part of the samples to be their answer.
	maxBackgroundShare = 0.6

	// minStability is the least share of resamples that must give the same classes.
	minStability = 0.8

	// Undeclared angles look like degrees if they span more than minDegreeSpan, which would be ten turns in
	// radians, and either stay within maxDegrees or are whole numbers. Past minWrappedSpan, two turns, degrees
	// are a likely cause when the samples do not depend on the base. They look like turns if, read so, they
	// fill minTurnsFilled of the base.
	minDegreeSpan  = 60
	maxDegrees     = 400
	minWrappedSpan = 13
	minTurnsFilled = 0.8
	// The samples depend on the base if alike ones have close base points minDependence of the way from chance
	// to always, and dependenceErrors standard errors above chance. Base points of which half are out of order
	// give a quarter. Where chance alone gives more than maxChanceCloseness, nothing can be told.
	minDependence      = 0.2
	dependenceErrors   = 3
	maxChanceCloseness = 0.7
	// maxStepChange bounds the change of a fiber from one step of the base to the next. It is about that of a
	// circle whose plane tilts by 60°. At 90° nothing tells a rotation from a reflection.
	maxStepChange = 0.65
	// maxMassMovement is the movement of volumes, as a share of their side, that gets a note.
	maxMassMovement = 0.04

	// minHole is the narrowest hole in the base that counts, as a radius in radians, so that base points
	// on a grid still cover it. It is halved on the projective spaces, which are half as large.
	minHole = 0.26
	// halfCircleSlack is how far the radius of a hole may be from a quarter turn for the base to look like RP¹.
	halfCircleSlack = 0.27
	// minHoleRows is the fewest rows that a hole would hold at the density around it. Chance makes such
	// a hole about once in a hundred thousand data sets.
	minHoleRows = 30
	// holeNeighbours is the number of rows around a hole that give that density.
	holeNeighbours = 20

	// Across a seam of the base, the most alike sample may be maxJump times as far as it is across an
	// ordinary line, where chance gives about 1. A jump under minJump of the fiber's size is harmless.
	// On a curve all rows have the same few candidates, so chance goes further.
	maxJump      = 1.8
	maxCurveJump = 2.5
	minJump      = 0.3
)

// The thresholds for the second look at a fit that has passed. Package inspect defines what is measured.
const (
	// minValleyEvidence is a log likelihood ratio that chance reaches in about one set in a thousand, given the
	// thousand or so independent arcs and rates that are tried.
	minValleyEvidence = 14
	// minHoleMissing is the fewest rows that a wide gap over a part of a set must lack. Chance leaves such an arc
	// empty in about one part in ten million, and a cover has up to a few thousand parts.
	minHoleMissing = 20
	// A set with minCrowding times the rows of the median set may have as many rows off its fibers as on them.
	minCrowding = 2
	// The ends of a curve are apart if the jump between them is minTear radii, minTearThicknesses times the
	// thickness of the curve and minTearMisfits times its spread along the jump. Rows that fill the jump evenly
	// give 3.5 for the last.
	minTear            = 0.2
	minTearThicknesses = 3
	minTearMisfits     = 6
	// Around the base, the thickness is the size of a fiber. A smaller jump is left to the check of the seams.
	minBaseTearThicknesses = 1
	// At most maxBetween of the rows that a closed curve would have there may lie between the ends. Those must
	// be minGapRows, unless each end has minAbreast rows beside the other, which no chance gap gives.
	maxBetween = 0.1
	minAbreast = 4
	// A second circle is minCompanionDistance times as far from the fiber as either is thick. The tail of any noise
	// forms a ring too, but a nearer one. Rows with wrong base points can trace the base, as a ring whose
	// cross-section is a whole fiber, so a second circle is at most maxCompanionThickness radii thick.
	minCompanionDistance  = 4
	maxCompanionThickness = 0.5
)

// The thresholds for images whose fibers are their turns. A gain is the log likelihood of an image that a
// template never saw, less what it would be if the image were noise.
const (
	// minImageErrors is the number of standard errors by which all the images together must favour their
	// own base points over shuffled ones, or a reconstruction over noise. minSetErrors is the same for one
	// set against its neighbours. It is lower because every set must reach it.
	minImageErrors = 6
	minSetErrors   = 2
	// maxShuffledShare bounds the share of the gain that is left when the base points are shuffled. With
	// more, the templates may all be one average image, and would then show a trivial bundle.
	// maxNearbyShare is the same when a set's base points are exchanged for those of its neighbours.
	maxShuffledShare = 0.5
	maxNearbyShare   = 0.8
	// minImageGain only chooses between two wordings: below it, the images are said to look like noise.
	minImageGain = 0.3
	// minAsymmetry is the least share of a template's energy that must tell it from itself after part of a
	// turn. Below it, the angle rests on details that neighbouring sets need not share.
	minAsymmetry = 0.03
	// minAgreement is the least mean resultant length of the turns between two templates over their overlap.
	// They have little noise, so it is far above minCoherence, which a seam of a third of a turn can pass.
	// It stands for 30°, or such a seam across a tenth of the overlap.
	minAgreement = 0.87
	// minMirrorLikeness is the likeness between opposite directions, one of them mirrored, from which the
	// images are taken to be projections. Those give nearly 1, and other images about 0.
	minMirrorLikeness = 0.3
	// MinLikeness is the likeness from which an axis counts as one of symmetry. An exact symmetry gives
	// nearly 1, and a lopsided molecule under 0.4.
	MinLikeness = 0.7
	// maxDisagreement, in radians, bounds the median angle between the directions that two halves of the
	// images give. It is 15°, about half the radius of a set.
	maxDisagreement = 0.262
)
