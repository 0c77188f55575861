package kernel

var (
	transpose8      = transpose8Go
	productTiles    = productTilesGo
	distanceTiles   = distanceTilesGo
	dot             = dotGo[float32]
	dot64           = dotGo[float64]
	squaredDistance = squaredDistanceGo
	axpy            = axpyGo[float32]
	axpy64          = axpyGo[float64]
	shift           = shiftGo[float32]
	shift64         = shiftGo[float64]
	sumOfZeros      = sumOfZerosGo[float32]
	sumOfZeros64    = sumOfZerosGo[float64]
	minimum         = minimumGo
	atMost          = atMostGo
	turns           = turnsGo
	rankBound       = rankBoundGo
	dotAxpy         = dotAxpyGo
	axpy2           = axpy2Go
	rotate          = rotateGo
)
